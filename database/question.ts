/**
 * The top-level `query`: one question to XML that is in no store. The first reading loads it into a store in memory,
 * which later readings share. That store lives as long as the result or its items.
 */
import { counted } from '../basics/counted.js';
import { QUESTION_BUDGET } from '../basics/question-budget.js';
import { TwigError } from '../errors.js';
import type { QueryReach } from '../planner/projection.js';
import { holdStreamErrors } from '../store/load/inputs/hold-errors.js';
import type { LoadReport, Source as StoreSource } from '../store/load/options.js';
import type { Projection } from '../store/load/projection.js';
import { Store } from '../store/store.js';
import { REPAIRS } from '../xml/report.js';
import { checkArgument, STRING, toSources } from './arguments.js';
import { Connection } from './connection.js';
import { closedError, toTwigError } from './failures.js';
import { optionsOf, readOptions } from './options.js';
import { reachOfQuery } from './reach.js';
import { QueryResult, type Reader } from './result.js';
import type { QuestionOptions } from './types/database.js';
import type { Source } from './types/load.js';
import type { Result } from './types/query.js';

/** Node's timers take no longer time. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Asks anything that `db.load` takes. Nothing is read until the result is, and there is nothing to close. */
export function query(source: Source | readonly Source[], text: string, options: QuestionOptions = {}): Result {
  holdStreamErrors(source);
  const loads = new Loads(source, text, options);
  return new QueryResult(
    readerOf(() => loads.connect(false)),
    text,
    options,
    readerOf(() => loads.connect(true)),
  );
}

/** Loads the source when it is first read: all of it for items that are its nodes, and otherwise what the query reaches. */
class Loads {
  #whole: Promise<Connection> | null = null;
  #reached: Promise<Connection> | null = null;
  #reach: QueryReach | null = null;

  constructor(
    private readonly source: unknown,
    private readonly text: string,
    private readonly given: QuestionOptions,
  ) {}

  async connect(forItems: boolean): Promise<Connection> {
    if (this.#whole) return this.#whole;
    const sources = toSources(this.source);
    checkArgument('The query', this.text, STRING);
    const options = readOptions('the top-level query()', this.given);
    const { xpath1, modules, moduleRoot, functions } = options;
    const query = {
      text: this.text,
      variables: Object.keys(options.variables ?? {}),
      xpath1,
      modules,
      moduleRoot,
      functions,
    };
    const { projection, givesNodes } = (this.#reach ??= reachOfQuery(query));
    // A stream cannot be read again, should items be asked for later.
    const needsAll = givesNodes && (forItems || sources.some(isStream));
    // A projection keeps ancestors without their attributes.
    if (projection && !needsAll && !options.withAncestors)
      return (this.#reached ??= loadIntoMemory(sources, options, projection));
    return (this.#whole = loadIntoMemory(sources, options));
  }
}

function isStream(source: StoreSource): boolean {
  return typeof source !== 'string' && typeof source.content !== 'string' && !(source.content instanceof Uint8Array);
}

/** Passes each reading on to the connection that `load` gives. */
function readerOf(load: () => Promise<Connection>): Reader {
  const connect = (): Promise<Connection> => load().catch((error: unknown) => Promise.reject(toTwigError(error)));
  return {
    async read(call, given, work) {
      return (await connect()).read(call, optionsOf(call, given), work);
    },
    async *stream(call, given, work) {
      yield* (await connect()).stream(call, optionsOf(call, given), work);
    },
  };
}

async function loadIntoMemory(
  sources: readonly StoreSource[],
  options: QuestionOptions,
  projection?: Projection,
): Promise<Connection> {
  const { memoryBudget = QUESTION_BUDGET, timeout = Infinity } = options;
  const store = await Store.open(undefined, { memoryBudget });
  // Closing a store stops its load.
  const timer = timeout <= LONGEST_TIMER ? setTimeout(() => void store.close(), timeout) : undefined;
  try {
    warnOfInput(await store.load(sources, { ...optionsOf('load()', options), projection }));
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
