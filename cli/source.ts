/** Opens what a command works on: a store, or XML that goes into a temporary store for that one command. */
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { open, TwigError, type Database, type OpenOptions } from '../index.js';
import { expandGlobs } from './files/globs.js';
import { isStore } from './files/places.js';
import type { InputFlags } from './flags.js';
import { loadInputs } from './inputs.js';
import { interruptSignal } from './terminal/interrupt.js';
import { namingTheTarget } from './output.js';

type Work = (db: Database, signal: AbortSignal) => Promise<void>;

export async function withStore(folder: string, options: OpenOptions, work: Work): Promise<void> {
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
  return path.basename(path.resolve(sources[0])) + (sources.length > 1 ? ` and ${sources.length - 1} more` : '');
}

export async function withSource(operands: readonly string[], flags: InputFlags, work: Work): Promise<void> {
  const sources = expandGlobs(operands);
  const folders = sources.filter((source) => source !== '-' && isFolder(source));
  if (sources.length > 1 || folders.length === 0) {
    const store = folders.find(isStore);
    if (store === undefined) return withTemporaryStore(sources, flags, work);
    const message = `${store} is a store, which must be the only source. Several sources must all be XML.`;
    throw new TwigError('INVALID_ARGUMENT', `${message} A query with spaces needs quotes.`);
  }
  const [source] = sources;
  let opened = false;
  try {
    await withStore(source, { readOnly: true }, (db, signal) => {
      opened = true;
      return work(db, signal);
    });
  } catch (error) {
    if (opened || !(error instanceof TwigError) || error.code !== 'NOT_A_STORE') throw error;
    const entries = readdirSync(source);
    // What is left of a damaged store keeps its own error.
    if (entries.some((entry) => entry === 'CURRENT' || entry.endsWith('.ldb'))) throw error;
    if (!flags.include && !holdsXml(source, entries)) {
      const message =
        'This folder is not a twigdb store, and has no .xml or .xml.gz files. --include picks other files.';
      throw new TwigError('NOT_A_STORE', message, { file: source });
    }
    await withTemporaryStore(sources, flags, work);
  }
}

function holdsXml(folder: string, entries: string[]): boolean {
  const isXml = (name: string): boolean => /\.xml(\.gz)?$/i.test(name);
  try {
    return entries.some(isXml) || readdirSync(folder, { recursive: true, encoding: 'utf8' }).some(isXml);
  } catch {
    return true; // The load will say what cannot be read.
  }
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

function withTemporaryStore(sources: string[], flags: InputFlags, work: Work): Promise<void> {
  // Signals are caught first, so that the process cannot end without its exit handler once the folder exists.
  interruptSignal();
  return namingTheTarget(`a temporary store in ${tmpdir()}`, () => {
    const folder = mkdtempSync(path.join(tmpdir(), 'twigdb-temporary-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
    return withStore(path.join(folder, 'store'), {}, async (db, signal) => {
      await loadInputs(db, sources, flags, signal);
      await work(db, signal);
    });
  });
}
