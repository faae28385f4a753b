/** Opens what a command works on: a store, or XML that goes into a store in memory for that one command. */
import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { QUESTION_BUDGET } from '../basics/question-budget.js';
import { open, TwigError, type Database, type LoadOptions, type OpenOptions } from '../index.js';
import { expandGlobs } from './files/globs.js';
import { refuseOverwriting } from './files/overwriting.js';
import { isStore } from './files/places.js';
import type { InputFlags, ResourceFlags } from './flags.js';
import { loadInputs } from './inputs.js';
import { inputOptions } from './library-options.js';
import { interruptSignal } from './terminal/interrupt.js';
import { warn } from './terminal/messages.js';
import { isAddress, withoutSecrets, isS3 } from '../basics/addresses.js';

/** `file` holds the query. */
type SourceFlags = InputFlags &
  ResourceFlags &
  Pick<LoadOptions, 'onlyFor'> & { readonly output?: string; readonly file?: string; readonly readsOnce?: boolean };

/** For a command that reads everything once, and so gains nothing from keeping blocks. */
export const SMALL_CACHE = 24 * 2 ** 20;
/** V8 otherwise lets garbage grow to three times what is alive. */
export function collectEarly(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=25');
}

function cacheSizeFor({ readsOnce }: SourceFlags): number | undefined {
  return readsOnce ? SMALL_CACHE : undefined;
}
type Work = (db: Database, signal: AbortSignal) => Promise<void>;

export async function withStore(folder: string | undefined, options: OpenOptions, work: Work): Promise<void> {
  const signal = interruptSignal();
  const db = await open(folder, options);
  // This also ends the work that takes no signal. A failure to close is reported below.
  signal.addEventListener('abort', () => db.close().catch(() => {}));
  try {
    await work(db, signal);
  } finally {
    await db.close();
  }
}

/** For a title. */
export function nameOfSources(sources: readonly string[]): string {
  return (
    path.basename(isAddress(sources[0]) ? withoutSecrets(sources[0]) : path.resolve(sources[0])) +
    (sources.length > 1 ? ` and ${sources.length - 1} more` : '')
  );
}

export async function withSource(operands: readonly string[], flags: SourceFlags, work: Work): Promise<void> {
  const sources = expandGlobs(operands);
  refuseOverwriting(flags.output, () => [...sources, flags.file, flags.dtd]);
  if (flags.memoryBudget !== undefined || flags.readsOnce) collectEarly();
  const folders = sources.filter((source) => source !== '-' && (isAddress(source) || isFolder(source)));
  if (sources.length > 1 || folders.length === 0) {
    const store = folders.find(isStore);
    if (store === undefined) return withXml(sources, flags, work);
    const message = `${store} is a store, which must be the only source. Several sources must all be XML.`;
    throw new TwigError('INVALID_ARGUMENT', `${message} A query with spaces needs quotes.`);
  }
  const [source] = sources;
  let opened = false;
  try {
    await withStore(source, { readOnly: true, queue: flags.queue, cacheSize: cacheSizeFor(flags) }, (db, signal) => {
      opened = true;
      warnOfUnusedFlags(source, flags);
      return work(db, signal);
    });
  } catch (error) {
    if (opened || !(error instanceof TwigError)) throw error;
    if (isS3(source) && error.code === 'STORE_NOT_FOUND') {
      return withXml(sources, flags, work).catch((other: unknown) => {
        const isAbsent = other instanceof TwigError && other.code === 'INPUT_UNREADABLE' && other.file === source;
        throw isAbsent && !source.includes('*') ? error : other;
      });
    }
    if (error.code !== 'NOT_A_STORE' || isAddress(source)) throw error;
    // What is left of a damaged store keeps its own error, which names the file that it lacks.
    if (error.file !== source) throw error;
    await withXml(sources, flags, work);
  }
}

function warnOfUnusedFlags(store: string, flags: InputFlags): void {
  const unused = Object.entries({ ...inputOptions(flags), threads: undefined })
    .filter(([, value]) => value !== undefined)
    .map(([name]) => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`);
  if (unused.length > 0)
    warn(`${withoutSecrets(store)} is a store, so the flags for reading XML do nothing: ${unused.join(', ')}.`);
}

/** For a file that is named once the sources are open. */
export async function refuseOverwritingSources(
  output: string,
  db: Database,
  operands: readonly string[],
  flags: InputFlags,
): Promise<void> {
  const sources = expandGlobs(operands);
  const names = sources.some(isStore) ? [] : await db.documents();
  refuseOverwriting(output, () => [
    ...sources,
    flags.dtd,
    ...sources.flatMap((source) => filesTakenFrom(source, names, flags)),
  ]);
}

/**
 * A document's name has the path of its file, or of its archive, below the folder, perhaps after further folders.
 * If `--name` hides that, any file of the folder may be the one.
 */
function filesTakenFrom(source: string, documents: string[], { name }: InputFlags): string[] {
  if (source === '-' || isAddress(source) || !isFolder(source)) return [];
  const files =
    name === undefined
      ? new Set(documents.flatMap(stretchesOf))
      : readdirSync(source, { recursive: true, encoding: 'utf8' });
  return Array.from(files, (file) => path.join(source, file));
}

/** `a/b` gives `a`, `a/b` and `b`. Paths are seldom deeper than the steps that are looked at. */
function stretchesOf(name: string): string[] {
  const steps = name.split('/', 16);
  return steps
    .flatMap((_, start) => steps.slice(start).map((_, i) => steps.slice(start, start + i + 1).join('/')))
    .concat(name);
}

/** A folder that cannot be read has the system's error as its cause. */
function isEmptyFolder(error: unknown, source: string): boolean {
  const unreadable = error instanceof TwigError && error.code === 'INPUT_UNREADABLE';
  return (
    unreadable &&
    error.file === source &&
    error.cause === undefined &&
    source !== '-' &&
    !isAddress(source) &&
    isFolder(source)
  );
}

function neitherStoreNorXml(folder: string): TwigError {
  const message = 'This folder is not a twigdb store, and has no .xml files. --include picks other files, or archives.';
  return new TwigError('NOT_A_STORE', message, { file: folder });
}

function isFolder(source: string): boolean {
  try {
    return statSync(source).isDirectory();
  } catch (cause) {
    const advice =
      'Give a store, XML files, folders of them, or - for standard input. A query with spaces needs quotes.';
    throw new TwigError('STORE_NOT_FOUND', `There is no store or XML at ${source}. ${advice}`, { cause });
  }
}

function withXml(sources: string[], flags: SourceFlags, work: Work): Promise<void> {
  return withStore(
    undefined,
    { memoryBudget: flags.memoryBudget ?? QUESTION_BUDGET, queue: flags.queue, cacheSize: cacheSizeFor(flags) },
    async (db, signal) => {
      const { skipped } = await loadInputs(db, sources, flags, signal).catch((error: unknown) => {
        throw !flags.include && isEmptyFolder(error, sources[0]) ? neitherStoreNorXml(sources[0]) : error;
      });
      if (flags.output !== undefined) {
        const names = [...(await db.documents()), ...skipped.map(({ name }) => name)];
        refuseOverwriting(flags.output, () => sources.flatMap((source) => filesTakenFrom(source, names, flags)));
      }
      await work(db, signal);
    },
  );
}
