/** The summary as data, and printed or drawn with sample values. */
import type { Snapshot } from '../../store/read/snapshot.js';
import { describeSummary } from '../../summary/views/describe.js';
import type { Reading } from '../reading/reading.js';
import type { RenderSummaryOptions, StoreSummary, SummaryOptions } from '../types/structure.js';

const VALUES_SAMPLED = 32;

/** The first value that is not blank among a path's first few. Damaged values do not keep the summary from showing. */
function sampleOf(snapshot: Snapshot, path: number): string | undefined {
  try {
    const cursor = snapshot.newCursor(path);
    for (let ordinal = 0; ordinal < Math.min(cursor.count, VALUES_SAMPLED); ordinal++) {
      const value = cursor.string(ordinal);
      if (value.trim() !== '') return value;
    }
    return '';
  } catch {
    return undefined;
  }
}

export function summarize({ snapshot }: Reading, { path, depth }: SummaryOptions): StoreSummary {
  return describeSummary(snapshot.summary, { path, depth });
}

export async function drawSummary(reading: Reading, options: RenderSummaryOptions): Promise<Buffer> {
  const { renderSummary } = await import('../../summary/render.js');
  const { snapshot } = reading;
  const { format, path, depth, color, title, query } = options;
  const highlight = query === undefined ? undefined : reading.prepare(query).prepared.patterns;
  // The JSON format equals `summary()`, which needs no read.
  const sample = format === 'json' ? undefined : (at: number) => sampleOf(snapshot, at);
  const drawn = await renderSummary(snapshot.summary, { format, path, depth, color, title, highlight, sample });
  return Buffer.from(drawn);
}
