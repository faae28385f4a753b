/** Repeats a request that was throttled, dropped or left unanswered, with growing pauses. */
import { setTimeout as sleep } from 'node:timers/promises';
import { TwigError } from '../../../../errors.js';
import { codeOf } from '../../../failures.js';
import { type Attempt, Transient } from './client.js';

/** Each failure uses up some of this. */
const PATIENCE = 12;
const SILENCE_MS = 15_000;
const LONGEST_PAUSE_MS = 2000;
const LONGEST_REQUESTED_PAUSE_MS = 30_000;
/** These mean a wrong address more often than bad luck. */
const NOBODY_THERE = ['ECONNREFUSED', 'ENOTFOUND', 'EHOSTUNREACH', 'ENETUNREACH'];

/** `bytes` is the size of an upload, during which the server has nothing to say. */
export async function withRetries<Result>(
  place: string,
  request: (attempt: Attempt) => Promise<Result>,
  bytes = 0,
): Promise<Result> {
  for (let failures = 0, patience = PATIENCE; ; failures++) {
    const controller = new AbortController();
    // An upload is given time for 100 KB a second.
    const timer = setTimeout(() => controller.abort(), SILENCE_MS + bytes / 100);
    try {
      return await request({ signal: controller.signal, heard: () => timer.refresh() });
    } catch (error) {
      if (error instanceof TwigError) throw error;
      const isSilent = controller.signal.aborted;
      const code = codeOf((error as Error).cause) ?? codeOf(error) ?? (error as Error).name;
      patience -= isSilent ? 6 : NOBODY_THERE.includes(code) ? 3 : 1;
      if (patience <= 0) {
        const reason = isSilent ? 'it was silent' : error instanceof Transient ? error.message : code;
        const message = `The server failed ${failures + 1} attempts in a row (${reason}). Check its address, and that it runs.`;
        throw new TwigError('STORE_IO', message, { file: place });
      }
      const requested = error instanceof Transient ? Math.min(error.pause, LONGEST_REQUESTED_PAUSE_MS) : 0;
      await sleep(Math.max(requested, Math.min(LONGEST_PAUSE_MS, 50 * 2 ** failures) * (0.5 + Math.random() / 2)));
    } finally {
      clearTimeout(timer);
    }
  }
}
