/** The progress of a load or a query: one line on a terminal, redrawn in place, and never shown for quick work. */
import type { LoadProgress } from '../../index.js';
import { formatBytes, formatDuration } from './figures.js';

import { fstatSync } from 'node:fs';
import type { QueryProgress } from '../../index.js';

const FIRST_DRAW_MILLISECONDS = 300;
const REDRAW_MILLISECONDS = 100;
const BAR_WIDTH = 24;

export function progressLine({ bytes, totalBytes }: LoadProgress, milliseconds: number): string {
  const rate = `${formatBytes((bytes / milliseconds) * 1000)}/s`;
  if (!totalBytes || bytes === 0) return `${formatBytes(bytes)} read  ${rate}`;
  const share = Math.min(bytes / totalBytes, 1);
  return `${barOf(share)} of ${formatBytes(totalBytes)}  ${rate}  ${timeLeft(share, milliseconds)}`;
}

export function queryProgressLine({ fraction }: QueryProgress, milliseconds: number): string {
  const time = `${spoken(Math.floor(milliseconds / 1000))} so far`;
  return fraction === undefined ? `Running, ${time}` : `${barOf(fraction)} of the scan  ${time}`;
}

function barOf(share: number): string {
  return `${'█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░')} ${Math.floor(share * 100)}%`;
}

function timeLeft(share: number, milliseconds: number): string {
  return `${spoken(Math.ceil((milliseconds / share - milliseconds) / 1000))} left`;
}

function spoken(seconds: number): string {
  return seconds < 60 ? `${seconds} s` : formatDuration(seconds * 1000);
}

export class ProgressBar {
  readonly #started = Date.now();
  #nextDraw = this.#started + FIRST_DRAW_MILLISECONDS;
  #visible = false;

  /** `lineAfter` gets the milliseconds since the start. */
  update(lineAfter: (milliseconds: number) => string): void {
    const now = Date.now();
    if (now < this.#nextDraw || !process.stderr.isTTY) return;
    this.#nextDraw = now + REDRAW_MILLISECONDS;
    this.#visible = true;
    const line = lineAfter(now - this.#started).slice(0, (process.stderr.columns || 80) - 1);
    process.stderr.write(`\r${line}\x1b[K`);
  }

  clear(): void {
    if (this.#visible) process.stderr.write('\r\x1b[K');
    this.#visible = false;
  }
}

/** Shows the progress of the query that `run` prints. The bar ends with the first output that may go to the same terminal. */
export async function* withProgress<Chunk extends Uint8Array | string>(
  file: string | undefined,
  run: (onQueryProgress: (progress: QueryProgress) => void) => AsyncIterable<Chunk>,
): AsyncGenerator<Chunk> {
  const bar = new ProgressBar();
  // A pipe may lead to the terminal too.
  const sharesTerminal = file === undefined || file === '-';
  let hasPrinted = false;
  const show = (progress: QueryProgress): void => {
    if (!hasPrinted) bar.update((milliseconds) => queryProgressLine(progress, milliseconds));
  };
  try {
    for await (const chunk of run(show)) {
      if (sharesTerminal && !isRedirectedToFile()) {
        bar.clear();
        hasPrinted = true;
      }
      yield chunk;
    }
  } finally {
    bar.clear();
  }
}

/** The same for work that prints nothing. */
export async function whileShowingProgress<Outcome>(
  run: (onQueryProgress: (progress: QueryProgress) => void) => Promise<Outcome>,
): Promise<Outcome> {
  const bar = new ProgressBar();
  try {
    return await run((progress) => bar.update((milliseconds) => queryProgressLine(progress, milliseconds)));
  } finally {
    bar.clear();
  }
}

let redirected: boolean | undefined;

function isRedirectedToFile(): boolean {
  try {
    return (redirected ??= fstatSync(1).isFile());
  } catch {
    return false;
  }
}
