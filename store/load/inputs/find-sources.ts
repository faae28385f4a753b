/** Finds the files, objects and streams behind the sources of a load, and looks which of them are archives. */
import { closeSync, openSync, readSync, type Stats } from 'node:fs';
import path from 'node:path';
import { isAddress, isS3, withoutSecrets } from '../../../basics/addresses.js';
import { isDesktopFile } from '../../../basics/desktop-files.js';
import { isXmlFileName } from '../../../basics/xml-file-name.js';
import { TwigError } from '../../../errors.js';
import { readRange, type RandomInput } from '../../../xml/cutting/ranges.js';
import { isArchive } from '../../../xml/input/formats.js';
import { readFile } from '../../../xml/input/source.js';
import { packingOf, type Packing } from '../../../xml/input/unpack.js';
import type { Content, LoadOptions, Source } from '../options.js';
import { randomInputOfBytes } from './archives/open-archive.js';
import { chooseFiles, describeAbsence, type FileChoice } from './file-choice.js';
import { Replay } from './replay.js';
import type { SourceDocument } from './source-document.js';
import type { InputWarning } from '../../../xml/report.js';
import { expectedSizeByName, expectedSizeOfBytes, expectedSizeOfFile } from './expected-size.js';
import { network } from '../../backends/network/bridge.js';
import type { Listed } from '../../backends/network/clients/client.js';
import { type InputFile, stampOf, randomInputOf, splitS3 } from './input-file.js';
import { listFolder, statOrNull } from './folder.js';

export interface Found {
  /** As it is if it is no archive. */
  readonly document: SourceDocument;
  /** The path or address of a file. */
  readonly location?: string;
  readonly archive?: { readonly bytes: RandomInput; readonly packing: Packing };
  /** It may yet prove to be an archive. */
  readonly stream?: Replay;
}

export class SourceFinder {
  readonly found: Found[] = [];
  /** Of folders that have no documents. */
  readonly warnings: InputWarning[] = [];
  /** The files that the user should be told were left out. */
  readonly leftOut: { folder: string; name: string }[] = [];

  constructor(private readonly include: LoadOptions['include']) {}

  async add(source: Source): Promise<void> {
    if (typeof source !== 'string') this.found.push(await foundContent(source));
    else await (isAddress(source) ? this.#addObjects(source) : this.#addPath(source));
  }

  async #addPath(source: string): Promise<void> {
    const stats = statOrNull(source);
    if (!stats?.isDirectory())
      return void this.found.push(await lookInto(foundFile(path.basename(source) || source, source, stats)));
    const prefix = path.join(source, path.sep);
    const choice = listFolder(source, this.include);
    await this.#addChosen(source, choice, (name) => foundFile(name, prefix + name, statOrNull(prefix + name)));
  }

  /** An object in S3, or those below a prefix, which is taken as a folder is. */
  async #addObjects(source: string): Promise<void> {
    const unreadable = (message: string): TwigError =>
      new TwigError('INPUT_UNREADABLE', message, { file: withoutSecrets(source) });
    if (!isS3(source))
      throw unreadable('XML is not read from the web. Download it, or pipe it in: curl URL | twigdb load STORE -');
    const [bucket, key] = splitS3(source);
    const foundObject = (name: string, { name: own, bytes, etag }: Listed): Found => {
      const location = `${bucket}/${own}`;
      return { location, document: documentOfFile(name, { location, bytes, stamp: etag }) };
    };
    // A key sorts before all others that start with it.
    const [first] = /[^/]$/.test(key) ? await network().call('list', bucket, key, 1) : [];
    if (first?.name === key) return void this.found.push(await lookInto(foundObject(path.posix.basename(key), first)));
    const prefix = key.replace(/([^/])$/, '$1/');
    const below = (await network().call('list', bucket, prefix)).filter(({ name }) => !name.endsWith('/'));
    if (below.length === 0) {
      const advice = key.includes('*') ? 'For a glob, name the prefix and give --include.' : 'Check the address.';
      throw unreadable(`There is no such object, and none below it. ${advice}`);
    }
    const byName = new Map(below.map((object) => [object.name.slice(prefix.length), object]));
    const choice = chooseFiles([...byName.keys()].filter((name) => !isDesktopFile(name)).sort(), this.include);
    await this.#addChosen(source, choice, (name) => foundObject(name, byName.get(name)!));
  }

  /** Looking into each of many XML files would slow the load. An archive of such a name is refused when it is read. */
  async #addChosen(folder: string, { taken, leftOut }: FileChoice, find: (name: string) => Found): Promise<void> {
    for (const name of taken) this.found.push(isXmlFileName(name) ? find(name) : await lookInto(find(name)));
    if (taken.length === 0)
      this.warnings.push({ file: folder, message: describeAbsence(leftOut, this.include, 'file') });
    else for (const name of leftOut) this.leftOut.push({ folder, name });
  }
}

async function foundContent(source: Exclude<Source, string>): Promise<Found> {
  const name = source?.name;
  const content: Content | undefined = source?.content;
  const input = { name, content };
  if (typeof content === 'string')
    return { document: { name, input, bytes: Buffer.byteLength(content), weight: content.length } };
  if (content instanceof Uint8Array) {
    const bytes = randomInputOfBytes(name, content);
    const packing = await packingOf((length) => bytes.read(0, length));
    const document = { name, input, bytes: content.length, weight: expectedSizeOfBytes(content) };
    return { document, archive: isArchive(packing.content) ? { bytes, packing } : undefined };
  }
  if (typeof content?.[Symbol.asyncIterator] !== 'function') {
    const message = 'A source must be a path, or { name, content } with a string, bytes or a stream as its content.';
    throw new TwigError('INVALID_ARGUMENT', message);
  }
  const stream = new Replay(content);
  return { stream, document: { name, input: { name, content: stream }, bytes: null, weight: Infinity } };
}

function foundFile(name: string, location: string, stats: Stats | null): Found {
  if (stats === null) return { location, document: { name, input: { path: location }, bytes: 0, weight: 0 } };
  if (stats.isFile())
    return { location, document: documentOfFile(name, { location, bytes: stats.size, stamp: stampOf(stats) }) };
  const stream = new Replay(readFile(location));
  return { location, stream, document: { name, input: { path: location, stream }, bytes: null, weight: Infinity } };
}

export function documentOfFile(name: string, file: InputFile): SourceDocument {
  const { location, bytes } = file;
  if (!isS3(location))
    return { name, input: { path: location }, bytes, weight: expectedSizeOfFile(location, bytes), file };
  const content = { [Symbol.asyncIterator]: () => readRange(randomInputOf(file), 0, bytes) };
  return { name, input: { name: location, content }, bytes, weight: expectedSizeByName(location, bytes), file };
}

async function lookInto(found: Found): Promise<Found> {
  const { file } = found.document;
  if (file === undefined) return found;
  const bytes = randomInputOf(file);
  const packing = await packingOf((length) =>
    isS3(file.location) ? bytes.read(0, length) : startOfFile(file, length),
  );
  return isArchive(packing.content) ? { ...found, archive: { bytes, packing } } : found;
}

/** Empty if it fails. Reading the file will then fail too, and say why. */
function startOfFile({ location, bytes }: InputFile, length: number): Buffer {
  const start = Buffer.allocUnsafe(Math.min(length, bytes));
  let descriptor: number | undefined;
  try {
    descriptor = openSync(location, 'r');
    return start.subarray(0, readSync(descriptor, start, 0, start.length, 0));
  } catch {
    return start.subarray(0, 0);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
