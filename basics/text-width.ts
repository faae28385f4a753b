/** Text measured in the columns of a terminal, where East Asian characters and emoji take two and accents none. */
import { createRequire } from 'node:module';
import type stringWidth from 'string-width';

const PLAIN = /^[ -~]*$/;

let measure: typeof stringWidth | undefined;
let segmenter: Intl.Segmenter | undefined;

export function widthOf(text: string): number {
  if (PLAIN.test(text)) return text.length;
  measure ??= (createRequire(import.meta.url)('string-width') as { default: typeof stringWidth }).default;
  return measure(text);
}

/** The longest start of a line that fits. It ends between whole characters, as a reader sees them. */
export function startWithin(line: string, columns: number): string {
  if (PLAIN.test(line.slice(0, columns + 1))) return line.slice(0, columns);
  let used = 0;
  for (const { segment, index } of (segmenter ??= new Intl.Segmenter()).segment(line)) {
    used += widthOf(segment);
    if (used > columns) return line.slice(0, index);
  }
  return line;
}

/** The line, or its start and an ellipsis. */
export function clip(line: string, columns: number): string {
  return startWithin(line, columns).length === line.length ? line : `${startWithin(line, columns - 1)}…`;
}
