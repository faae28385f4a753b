/** Output on a terminal: harmless, coloured, and paged or cut if it is long. The first screen waits for nothing after it. */
import { counted } from '../../basics/counted.js';
import { startWithin } from '../../basics/text-width.js';
import { chosenPager, linesShown, screenSize, type View } from '../terminal/display.js';
import { noteCut, wantsColour } from '../terminal/messages.js';
import { painterFor, type Painter } from './colours.js';
import { page } from './pager.js';

type Chunks = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;
type Texts = AsyncGenerator<string>;
type Write = (text: string) => Promise<void>;

const LONGEST_PIECE = 16_384;
/** For so long, what follows a cut is read to count its lines. */
const COUNTING_MILLISECONDS = 300;

export async function showOnScreen(chunks: Chunks, view: View, write: Write): Promise<void> {
  const paint = painterFor(view.syntax ?? 'plain', wantsColour(process.stdout));
  const texts = inPieces(chunks);
  const pager = chosenPager();
  if (pager !== undefined) return showPaged(texts, paint, pager, write);

  const room = new Room(view.cut ? linesShown() : Infinity);
  let ending = '\n';
  for await (const text of texts) {
    const start = room.take(text);
    await write(paint(start));
    ending = start.at(-1) ?? ending;
    if (start.length === text.length) continue;

    if (ending !== '\n') await write('\n');
    return noteCut(`Cut after ${await describeCut(room.lines, text.slice(start.length), texts, view)}.`);
  }
}

/** For a terminal that is named as a file. */
export async function* harmless(chunks: Chunks, { syntax = 'plain' }: View): Texts {
  const paint = painterFor(syntax, false);
  for await (const text of inPieces(chunks)) yield paint(text);
}

/** Decoded, and in pieces that end with a line where lines are short, so that no token or CR LF is torn. */
async function* inPieces(chunks: Chunks): Texts {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  let rest = '';
  for await (const chunk of chunks) {
    rest += typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true });
    for (let end = endOfPiece(rest); end > 0; end = endOfPiece(rest)) {
      yield rest.slice(0, end);
      rest = rest.slice(end);
    }
  }
  rest += decoder.decode();
  if (rest !== '') yield rest;
}

function endOfPiece(text: string): number {
  const lineEnd = text.lastIndexOf('\n', LONGEST_PIECE) + 1;
  if (lineEnd > 0 || text.length <= LONGEST_PIECE) return lineEnd;
  return /[\\\ud800-\udbff]/.test(text[LONGEST_PIECE - 1]) ? LONGEST_PIECE + 1 : LONGEST_PIECE;
}

/** The rows that are left of a screen, on which long lines wrap. */
class Room {
  /** The whole lines that were taken. */
  lines = 0;
  #rows: number;

  constructor(rows: number) {
    this.#rows = rows;
  }

  /** The start of the text that fits. */
  take(text: string): string {
    if (this.#rows === Infinity) return text;
    const { columns } = screenSize();
    let offset = 0;
    for (; offset < text.length && this.#rows > 0; this.#rows--) {
      const line = text.slice(offset).split('\n', 1)[0];
      offset += startWithin(line, columns).length || Math.min(line.length, 1);
      if (text[offset] !== '\n') continue;
      offset++;
      this.lines++;
    }
    return text.slice(0, offset);
  }
}

/** Such as `40 of 212 lines (16 items in all)`. */
async function describeCut(shown: number, unshown: string, texts: Texts, { total }: View): Promise<string> {
  const linesIn = (text: string): number => text.split('\n').length - 1;
  let lines = shown + linesIn(unshown);
  let isRead = false;
  for (const deadline = Date.now() + COUNTING_MILLISECONDS; !isRead && Date.now() < deadline;) {
    const next = await texts.next();
    if (next.done) isRead = true;
    else lines += linesIn(next.value);
  }
  await texts.return(undefined);
  const all = total ? ` (${await total(isRead)} in all)` : '';
  if (shown === 0) return `the start of a long line${all}`;
  return `${shown} of ${isRead ? '' : 'more than '}${counted(lines, 'line')}${all}`;
}

/** What fits on the screen needs no pager. */
async function showPaged(texts: Texts, paint: Painter, pager: string, write: Write): Promise<void> {
  const room = new Room(screenSize().rows - 2);
  let first = '';
  for (let fits = true; fits;) {
    const next = await texts.next();
    if (next.done) return write(first);
    fits = room.take(next.value).length === next.value.length;
    first += paint(next.value);
  }
  async function* painted(): Texts {
    try {
      yield first;
      for await (const text of texts) yield paint(text);
    } finally {
      await texts.return(undefined);
    }
  }
  return page(pager, painted());
}
