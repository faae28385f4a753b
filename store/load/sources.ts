/** Turns the sources of a load into a list of named documents, before any of them is read. */
import type { Stats } from 'node:fs';
import path from 'node:path';
import { TwigError } from '../../errors.js';
import type { DocumentInput } from '../../xml/options.js';
import type { InputWarning } from '../../xml/report.js';
import { expectedSizeOfBytes, expectedSizeOfFile } from './expected-size.js';
import { describeLeftOut, listFolder, statOrNull } from './folder.js';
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
  const leftOut: { folder: string; name: string }[] = [];
  for (const source of (Array.isArray(sources) ? sources : [sources]) as Source[]) {
    if (typeof source !== 'string') list.documents.push(namedContent(source));
    else for (const name of addPath(list, source, options)) leftOut.push({ folder: source, name });
  }
  const { documents, warnings } = list;
  if (documents.length === 0 && warnings.length > 0) {
    throw new TwigError('INPUT_UNREADABLE', warnings[0].message, { file: warnings[0].file });
  }
  if (leftOut.length > 0) {
    warnings.push({ file: leftOut[0].folder, message: describeLeftOut(leftOut.map(({ name }) => name)) });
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

function fileDocument(name: string, file: string, stats: Stats | null): SourceDocument {
  const bytes = stats === null ? 0 : stats.isFile() ? stats.size : null;
  return { name, input: { path: file }, bytes, weight: bytes === null ? Infinity : expectedSizeOfFile(file, bytes) };
}

/** Returns the files of a folder that the user should be told were left out. */
function addPath(list: SourceList, source: string, options: LoadOptions): string[] {
  const stats = statOrNull(source);
  if (!stats?.isDirectory()) {
    list.documents.push(fileDocument(path.basename(source) || source, source, stats));
    return [];
  }
  const { taken, leftOut } = listFolder(source, options.include);
  const prefix = path.join(source, path.sep);
  for (const name of taken) list.documents.push(fileDocument(name, prefix + name, statOrNull(prefix + name)));
  if (taken.length > 0) return leftOut;
  const wanted = options.include?.length ? `that match ${String(options.include)}` : 'named *.xml or *.xml.gz';
  list.warnings.push({ file: source, message: `The folder has no files ${wanted}. Pick others with --include.` });
  return [];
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
