/** Turns the sources of a load into a list of named documents, before any of them is read. */
import type { Stats } from 'node:fs';
import path from 'node:path';
import { TwigError } from '../../../errors.js';
import type { DocumentInput } from '../../../xml/options.js';
import type { InputWarning } from '../../../xml/report.js';
import { expectedSizeByName, expectedSizeOfBytes, expectedSizeOfFile } from './expected-size.js';
import { chooseFiles, describeLeftOut, listFolder, statOrNull } from './folder.js';
import type { Content, LoadOptions, Source } from '../options.js';
import { isAddress, isS3, withoutSecrets } from '../../../basics/addresses.js';
import { isDesktopFile } from '../../../basics/desktop-files.js';
import { type DocumentRange, readRange } from '../../../xml/cutting/ranges.js';
import { network } from '../../backends/network/bridge.js';
import type { Listed } from '../../backends/network/clients/client.js';
import { type InputFile, stampOf, randomInputOf, splitS3 } from './input-file.js';

export interface SourceDocument {
  readonly name: string;
  readonly input: DocumentInput;
  /** Before decompression. Null for a stream or a pipe. */
  readonly bytes: number | null;
  /** The expected size of its XML, which is infinite if unknown. */
  readonly weight: number;
  /** Absent for content and for a pipe. */
  readonly file?: InputFile;
  /** If only this range of its file is to be loaded. */
  readonly range?: DocumentRange;
}

export interface SourceList {
  readonly documents: SourceDocument[];
  readonly warnings: InputWarning[];
}

export async function listSources(sources: Source | readonly Source[], options: LoadOptions): Promise<SourceList> {
  const list: SourceList = { documents: [], warnings: [] };
  const leftOut: { folder: string; name: string }[] = [];
  for (const source of (Array.isArray(sources) ? sources : [sources]) as Source[]) {
    if (typeof source !== 'string') list.documents.push(namedContent(source));
    else {
      const names = isAddress(source) ? await addObjects(list, source, options) : addPath(list, source, options);
      for (const name of names) leftOut.push({ folder: source, name });
    }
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
  if (stats === null) return { name, input: { path: file }, bytes: 0, weight: 0 };
  if (!stats.isFile()) return { name, input: { path: file }, bytes: null, weight: Infinity };
  return documentOfFile(name, { location: file, bytes: stats.size, stamp: stampOf(stats) });
}

export function documentOfFile(name: string, file: InputFile): SourceDocument {
  const { location, bytes } = file;
  if (!isS3(location))
    return { name, input: { path: location }, bytes, weight: expectedSizeOfFile(location, bytes), file };
  const content = { [Symbol.asyncIterator]: () => readRange(randomInputOf(file), 0, bytes) };
  return { name, input: { name: location, content }, bytes, weight: expectedSizeByName(location, bytes), file };
}

/** An object in S3, or those below a prefix, which is taken as a folder is. Returns what `addPath` does. */
async function addObjects(list: SourceList, source: string, options: LoadOptions): Promise<string[]> {
  const unreadable = (message: string): TwigError =>
    new TwigError('INPUT_UNREADABLE', message, { file: withoutSecrets(source) });
  if (!isS3(source))
    throw unreadable('XML is not read from the web. Download it, or pipe it in: curl URL | twigdb load STORE -');
  const [bucket, key] = splitS3(source);
  const add = (name: string, { name: own, bytes, etag }: Listed): void =>
    void list.documents.push(documentOfFile(name, { location: `${bucket}/${own}`, bytes, stamp: etag }));

  // A key sorts before all others that start with it.
  const [first] = /[^/]$/.test(key) ? await network().call('list', bucket, key, 1) : [];
  if (first?.name === key) {
    add(path.posix.basename(key), first);
    return [];
  }
  const prefix = key.replace(/([^/])$/, '$1/');
  const below = (await network().call('list', bucket, prefix)).filter(({ name }) => !name.endsWith('/'));
  if (below.length === 0) {
    const advice = key.includes('*') ? 'For a glob, name the prefix and give --include.' : 'Check the address.';
    throw unreadable(`There is no such object, and none below it. ${advice}`);
  }
  const byName = new Map(below.map((object) => [object.name.slice(prefix.length), object]));
  const { taken, leftOut } = chooseFiles(
    [...byName.keys()].filter((name) => !isDesktopFile(name)).sort(),
    options.include,
  );
  for (const name of taken) add(name, byName.get(name)!);
  return taken.length > 0 ? leftOut : warnOfNoFiles(list, source, options);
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
  return taken.length > 0 ? leftOut : warnOfNoFiles(list, source, options);
}

function warnOfNoFiles(list: SourceList, source: string, options: LoadOptions): [] {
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
