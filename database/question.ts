/**
 * The top-level `query`: one question to XML that is in no store. The first reading loads it into a store in memory,
 * which later readings share, since a stream can be read only once. That store lives as long as the result or its items.
 */
import { counted } from '../basics/counted.js';
import { QUESTION_BUDGET } from '../basics/question-budget.js';
import { TwigError } from '../errors.js';
import { holdStreamErrors } from '../store/load/hold-errors.js';
import type { LoadReport } from '../store/load/options.js';
import { Store } from '../store/store.js';
import { REPAIRS } from '../xml/report.js';
import { checkArgument, STRING, toSources } from './arguments.js';
import { Connection } from './connection.js';
import { closedError, toTwigError } from './failures.js';
import { optionsOf, readOptions } from './options.js';
import { QueryResult, type Reader } from './result.js';
import type { QuestionOptions } from './types/database.js';
import type { Source } from './types/load.js';
import type { Result } from './types/query.js';

/** Node's timers take no longer time. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Asks anything that `db.load` takes. Nothing is read until the result is, and there is nothing to close. */
export function query(source: Source | readonly Source[], text: string, options: QuestionOptions = {}): Result {
  holdStreamErrors(source);
  const reader = lazyReader(() => loadIntoMemory(source, text, options));
  return new QueryResult(reader, text, options);
}

/** Passes each reading on to the connection that `load` gives, which is called once, for the first. */
function lazyReader(load: () => Promise<Connection>): Reader {
  let loaded: Promise<Connection> | undefined;
  const connect = (): Promise<Connection> =>
    (loaded ??= load().catch((error: unknown) => Promise.reject(toTwigError(error))));
  return {
    async read(call, given, work) {
      return (await connect()).read(call, optionsOf(call, given), work);
    },
    async *stream(call, given, work) {
      yield* (await connect()).stream(call, optionsOf(call, given), work);
    },
  };
}

async function loadIntoMemory(source: unknown, text: string, given: QuestionOptions): Promise<Connection> {
  const sources = toSources(source);
  checkArgument('The query', text, STRING);
  const options = readOptions('the top-level query()', given);
  const { memoryBudget = QUESTION_BUDGET, timeout = Infinity } = options;
  const store = await Store.open(undefined, { memoryBudget });
  // Closing a store stops its load.
  const timer = timeout <= LONGEST_TIMER ? setTimeout(() => void store.close(), timeout) : undefined;
  try {
    warnOfInput(await store.load(sources, optionsOf('load()', options)));
    if (store.closed) throw closedError();
    return new Connection(store);
  } catch (error) {
    const timedOut = store.closed;
    await store.close();
    if (!timedOut) throw error;
    throw new TwigError('TIMEOUT', `Reading the XML ran past the timeout of ${timeout / 1000} s. Allow more time.`);
  } finally {
    clearTimeout(timer);
  }
}

/** The caller gets no report of the load, and must still learn what was left out or changed. */
function warnOfInput({ warnings, repairs, skipped }: LoadReport): void {
  const warn = (message: string): void => process.emitWarning(`twigdb: ${message}`, { code: 'TWIGDB_INPUT' });
  for (const { file, message } of warnings) warn(`${file}: ${message}`);
  for (const { kind, count, file, line, column } of repairs) {
    warn(`${REPAIRS[kind]}: ${counted(count, 'time')}, first at ${file}:${line}:${column}`);
  }
  if (skipped.length === 0) return;
  warn(`skipped ${counted(skipped.length, 'document')}, first ${skipped[0].name}: ${skipped[0].error.message}`);
}
