import { counted } from '../../basics/counted.js';

/** For a caller who has not chosen for or against the formula guard. */
export function warnOfGuardedCells(cells: number): void {
  if (cells === 0) return;
  process.emitWarning(
    `twigdb: ${counted(cells, 'cell')} got a leading ' so that a spreadsheet runs no formula. ` +
      'Pass formulaGuard: false to keep the text as it is, or true to accept the change.',
    { code: 'TWIGDB_FORMULA_GUARD' },
  );
}
