/** Turns the sources of a load into a list of named documents, before any of them is read. */
import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type picomatch from 'picomatch';
import { TwigError } from '../../errors.js';
import type { DocumentInput } from '../../xml/options.js';
import type { InputWarning } from '../../xml/report.js';
import { expectedSizeOfBytes, expectedSizeOfFile } from './expected-size.js';
import type { Content, LoadOptions, Source } from './options.js';

export interface SourceDocument {
  readonly name: string;
  readonly input: DocumentInput;
  /** Before decompression. Null for a stream or a pipe. */
  readonly bytes: number | null;
  /** The expected size of its XML, which is infinite if unknown. */
  readonly weight: number;
}

export interface SourceList {
  readonly documents: SourceDocument[];
  readonly warnings: InputWarning[];
}

export function listSources(sources: Source | readonly Source[], options: LoadOptions): SourceList {
  const list: SourceList = { documents: [], warnings: [] };
  for (const source of (Array.isArray(sources) ? sources : [sources]) as Source[]) {
    if (typeof source === 'string') addPath(list, source, options);
    else list.documents.push(namedContent(source));
  }
  const { documents, warnings } = list;
  if (documents.length === 0 && warnings.length > 0) {
    throw new TwigError('INPUT_UNREADABLE', warnings[0].message, { file: warnings[0].file });
  }
  if (options.name !== undefined) {
    if (documents.length !== 1)
      throw invalid(`A name can be given to one document, but there are ${documents.length}.`);
    documents[0] = { ...documents[0], name: options.name };
  }
  checkNames(documents);
  return list;
}

function invalid(message: string): TwigError {
  return new TwigError('INVALID_ARGUMENT', message);
}

function namedContent(source: Exclude<Source, string>): SourceDocument {
  const name = source?.name;
  const content: Content | undefined = source?.content;
  const input = { name, content };
  if (typeof content === 'string') return { name, input, bytes: Buffer.byteLength(content), weight: content.length };
  if (content instanceof Uint8Array) {
    return { name, input, bytes: content.length, weight: expectedSizeOfBytes(content) };
  }
  if (typeof content?.[Symbol.asyncIterator] === 'function') return { name, input, bytes: null, weight: Infinity };
  throw invalid('A source must be a path, or { name, content } with a string, bytes or a stream as its content.');
}

/** Null if it fails. Reading the file will then fail too, and say why. */
function statOrNull(file: string): Stats | null {
  try {
    return statSync(file);
  } catch {
    return null;
  }
}

function fileDocument(name: string, file: string, stats: Stats | null): SourceDocument {
  const bytes = stats === null ? 0 : stats.isFile() ? stats.size : null;
  return { name, input: { path: file }, bytes, weight: bytes === null ? Infinity : expectedSizeOfFile(file, bytes) };
}

function addPath(list: SourceList, source: string, options: LoadOptions): void {
  const stats = statOrNull(source);
  if (!stats?.isDirectory()) {
    list.documents.push(fileDocument(path.basename(source) || source, source, stats));
    return;
  }
  const names = filesBelow(source, matcher(options.include));
  const prefix = path.join(source, path.sep);
  for (const name of names) list.documents.push(fileDocument(name, prefix + name, statOrNull(prefix + name)));
  if (names.length > 0) return;
  const wanted = options.include?.length ? `that match ${String(options.include)}` : 'named *.xml or *.xml.gz';
  list.warnings.push({ file: source, message: `The folder has no files ${wanted}. Pick others with --include.` });
}

function matcher(include: LoadOptions['include']): (name: string) => boolean {
  const globs = typeof include === 'string' ? [include] : (include ?? []);
  if (!Array.isArray(globs) || globs.some((glob) => typeof glob !== 'string' || glob === '')) {
    throw invalid('The include option must be a glob such as "*.svg", or a list of globs.');
  }
  if (globs.length === 0) return (name) => /\.xml(\.gz)?$/i.test(name);
  const compile = createRequire(import.meta.url)('picomatch') as typeof picomatch;
  const tests = globs.map((glob) => compile(glob, { dot: true, basename: !glob.includes('/') }));
  return (name) => tests.some((test) => test(name));
}

/** Paths below the folder, with `/` between their parts, in order. Symbolic links are followed, but not in circles. */
function filesBelow(folder: string, wanted: (name: string) => boolean): string[] {
  const names: string[] = [];
  const pending = [{ prefix: '', above: [] as string[] }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const current = path.join(folder, next.prefix);
    try {
      const real = realpathSync.native(current);
      if (next.above.includes(real)) continue;
      for (const entry of readdirSync(current, { withFileTypes: true })) {
        const name = next.prefix + entry.name;
        const target = entry.isSymbolicLink() ? statOrNull(path.join(folder, name)) : entry;
        if (target?.isDirectory()) pending.push({ prefix: `${name}/`, above: [...next.above, real] });
        else if ((target === null || target.isFile()) && wanted(name)) names.push(name);
      }
    } catch (cause) {
      const message = `The folder cannot be read (${(cause as NodeJS.ErrnoException).code}). Check its permissions.`;
      throw new TwigError('INPUT_UNREADABLE', message, { file: current, cause });
    }
  }
  return names.sort();
}

function checkNames(documents: readonly SourceDocument[]): void {
  const seen = new Set<string>();
  for (const { name, input } of documents) {
    if (typeof name !== 'string' || name === '' || /[\0\p{Surrogate}]/u.test(name)) {
      throw invalid('The name of a document must be a non-empty string of Unicode characters other than NUL.');
    }
    if (seen.has(name)) {
      throw new TwigError(
        'DOCUMENT_EXISTS',
        `Two documents of this load are named "${name}". Load the folder above them, or each with its own --name.`,
        'path' in input ? { file: input.path } : {},
      );
    }
    seen.add(name);
  }
}
