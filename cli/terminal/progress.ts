/** The progress bar of a load: one line on a terminal, redrawn in place, and never shown for a quick load. */
import type { LoadProgress } from '../../index.js';
import { formatBytes, formatDuration } from './figures.js';

const FIRST_DRAW_MILLISECONDS = 300;
const REDRAW_MILLISECONDS = 100;
const BAR_WIDTH = 24;

export function progressLine({ bytes, totalBytes }: LoadProgress, milliseconds: number): string {
  const rate = `${formatBytes((bytes / milliseconds) * 1000)}/s`;
  if (!totalBytes || bytes === 0) return `${formatBytes(bytes)} read  ${rate}`;
  const share = Math.min(bytes / totalBytes, 1);
  const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const seconds = Math.ceil((milliseconds / share - milliseconds) / 1000);
  const left = seconds < 60 ? `${seconds} s` : formatDuration(seconds * 1000);
  return `${bar} ${Math.floor(share * 100)}% of ${formatBytes(totalBytes)}  ${rate}  ${left} left`;
}

export class ProgressBar {
  readonly #started = Date.now();
  #nextDraw = this.#started + FIRST_DRAW_MILLISECONDS;
  #visible = false;

  update(progress: LoadProgress): void {
    const now = Date.now();
    if (now < this.#nextDraw || !process.stderr.isTTY) return;
    this.#nextDraw = now + REDRAW_MILLISECONDS;
    this.#visible = true;
    const line = progressLine(progress, now - this.#started).slice(0, (process.stderr.columns || 80) - 1);
    process.stderr.write(`\r${line}\x1b[K`);
  }

  clear(): void {
    if (this.#visible) process.stderr.write('\r\x1b[K');
    this.#visible = false;
  }
}
