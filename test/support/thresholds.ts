import { shrinkThresholds } from '../../vectors/thresholds.js';
import { shrinkPrintThresholds } from '../../reconstruct/thresholds.js';
import { shrinkReadThresholds } from '../../store/read/thresholds.js';
import { shrinkCopyThreshold } from '../../xquery/trees/copy.js';

/** Makes every threshold and batch size of queries tiny, or normal again. No query may be running. */
export function useTinyThresholds(tiny: boolean): void {
  shrinkReadThresholds(tiny);
  shrinkPrintThresholds(tiny);
  shrinkCopyThreshold(tiny);
  shrinkThresholds(tiny);
}
