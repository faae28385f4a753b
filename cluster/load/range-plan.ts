/** The first round of loading one large file: has its ranges scanned, and works out the open nodes at each cut. */
import { type InputHead, type DocumentRange, placeOfRoot } from '../../xml/cutting/ranges.js';
import type { RangeScan, ScanOrder, TagSpan } from '../../xml/cutting/ranges.js';
import { MAX_DEPTH } from '../../xml/limits.js';

export type Scanner = (order: ScanOrder) => Promise<RangeScan>;

/** Gives the ranges in order, each as soon as its end is known. So many scans are `ahead` at a time. */
export async function* planRanges(
  { detected, prologEnd, bytes: headBytes }: InputHead,
  size: number,
  rangeBytes: number,
  scan: Scanner,
  ahead: number,
): AsyncGenerator<DocumentRange> {
  const isUtf8 = detected.encoding === 'UTF-8';
  const count = Math.max(1, Math.round((size - prologEnd) / rangeBytes));
  const boundary = (index: number): number => prologEnd + Math.floor(((size - prologEnd) * index) / count);
  const guesses: Promise<RangeScan>[] = [];
  let started = 0;

  let open: TagSpan[] = [];
  let { line, column } = placeOfRoot({ detected, prologEnd, bytes: headBytes });
  let at = prologEnd;
  let next: Omit<DocumentRange, 'end'> = { start: 0, open, line: 1, column: 1 };
  // The last range ends with the file, so it needs no scan.
  for (let index = 0; index < count - 1; index++) {
    for (; started < Math.min(count - 1, index + ahead); started++) {
      guesses.push(scan({ from: boundary(started), isExact: started === 0, to: boundary(started + 1), isUtf8 }));
      // A failure is thrown where the scan is awaited, if it ever is.
      guesses[guesses.length - 1].catch(() => {});
    }
    const guess = await guesses.shift()!;
    const to = boundary(index + 1);
    if (at >= to) continue;
    const scanned = guess.start === at ? guess : await scan({ from: at, isExact: true, to, isUtf8 });
    // After a defect the scans mean nothing, and the parse of all the rest reports it.
    if (scanned.end >= size || scanned.closed > open.length) break;

    const opened = scanned.opened.map(([start, end, lines]): TagSpan => [start, end, line + lines]);
    open = open.slice(0, open.length - scanned.closed).concat(opened);
    if (open.length > MAX_DEPTH) break;
    line += scanned.lines;
    column = (scanned.lines > 0 ? 1 : column) + scanned.columns;
    at = scanned.end;
    // Outside the root element, not every cut of a scan is safe.
    if (open.length === 0) continue;
    yield { ...next, end: at };
    next = { start: at, open, line, column };
  }
  yield { ...next, end: size };
}
