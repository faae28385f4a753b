/** Figures and tables as Markdown. A figure that was not measured is undefined or NaN, and shows as a dash. */
export type Figure = number | undefined;

export const MB = 1e6;
const ABSENT = '–';

export function isMeasured(value: Figure): value is number {
  return value !== undefined && Number.isFinite(value);
}

/** Three significant digits, and all the digits of a larger number. */
export function figure(value: Figure, unit = ''): string {
  if (!isMeasured(value)) return ABSENT;
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString('en-US', digits) + unit;
}

export function ratio(above: Figure, below: Figure): number {
  return (above ?? NaN) / (below ?? NaN);
}

export function factor(above: Figure, below: Figure): string {
  return figure(ratio(above, below), '×');
}

export function code(text: string): string {
  return `\`${text}\``;
}

/** The first column holds names, and the others figures. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const rule = head.map((_, column) => (column === 0 ? '---' : '--:'));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, rule, ...rows].map(line).join('\n');
}
