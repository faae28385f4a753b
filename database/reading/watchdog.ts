/**
 * The engine pauses every few milliseconds, but one call into V8 cannot: a regular expression that backtracks may run
 * for years. Under a timeout, V8's own watchdog ends such a step. It waits well past the deadline, so that it never
 * cuts into a step that would have paused by itself.
 */
import type { Context, Script } from 'node:vm';

const GRACE_MILLISECONDS = 1000;
const LONGEST_WATCH = 2 ** 31;

let sandbox: { readonly script: Script; readonly context: Context } | undefined;

/** `onExpiry` must throw. */
export function withWatchdog<Outcome>(milliseconds: number, work: () => Outcome, onExpiry: () => void): Outcome {
  if (milliseconds > LONGEST_WATCH) return work();
  if (!sandbox) {
    const vm = process.getBuiltinModule('node:vm');
    sandbox = { script: new vm.Script('work()'), context: vm.createContext() };
  }
  sandbox.context.work = work;
  try {
    const timeout = Math.max(Math.ceil(milliseconds), 0) + GRACE_MILLISECONDS;
    return sandbox.script.runInContext(sandbox.context, { timeout, displayErrors: false }) as Outcome;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') onExpiry();
    throw error;
  } finally {
    sandbox.context.work = undefined;
  }
}
