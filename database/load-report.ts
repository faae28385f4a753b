import type { LoadReport as StoreReport } from '../store/load/options.js';
import { REPAIRS } from '../xml/report.js';
import type { LoadReport } from './types/load.js';

/** The report of a load as callers get it, with each repair in words. */
export function publicReport(report: StoreReport): LoadReport {
  return { ...report, repairs: report.repairs.map((repair) => ({ ...repair, message: REPAIRS[repair.kind] })) };
}
