/**
 * The engine pauses every few milliseconds, but one call into V8 cannot: a regular expression that backtracks may run
 * for years. V8's own watchdog can end such a step. For a timeout it waits well past the deadline, so that it never
 * cuts into a step that would have paused by itself.
 */
import type { Context, Script } from 'node:vm';
import { TwigError } from '../../errors.js';

const GRACE_MILLISECONDS = 1000;
const LONGEST_WATCH = 2 ** 31;

let sandbox: { readonly script: Script; readonly context: Context } | undefined;

export interface Watch {
  /** Until the deadline. */
  readonly milliseconds: number;
  readonly breakOnSigint: boolean;
  /** Must throw. */
  onExpiry(): void;
}

export function withWatchdog<Outcome>(work: () => Outcome, { milliseconds, breakOnSigint, onExpiry }: Watch): Outcome {
  const timeout = milliseconds < LONGEST_WATCH ? Math.max(Math.ceil(milliseconds), 0) + GRACE_MILLISECONDS : undefined;
  if (timeout === undefined && !breakOnSigint) return work();
  if (!sandbox) {
    const vm = process.getBuiltinModule('node:vm');
    sandbox = { script: new vm.Script('work()'), context: vm.createContext() };
  }
  sandbox.context.work = work;
  try {
    return sandbox.script.runInContext(sandbox.context, { timeout, breakOnSigint, displayErrors: false }) as Outcome;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') onExpiry();
    if (code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    // The watchdog took the signal from its listeners.
    process.emit('SIGINT', 'SIGINT');
    throw new TwigError('ABORTED', 'The query was stopped by Ctrl-C.');
  } finally {
    sandbox.context.work = undefined;
  }
}
