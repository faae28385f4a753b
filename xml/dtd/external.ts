/** Reads external DTD parts and entities: regular files and members under the allowed roots, and never anything else. */
import fs from 'node:fs';
import path from 'node:path';
import { TwigError } from '../../errors.js';
import { findPart, type ArchiveParts } from '../archive-parts.js';
import { decodeWhole } from '../input/decode.js';
import { limitError, MAX_VALUE_BYTES } from '../limits.js';
import { Fault, Locator, startOf } from '../place.js';
import { archiveAmong, type ExternalId, type Root } from './dtd.js';
import { readTextDeclaration } from './xml-declaration.js';

export interface ExternalText {
  readonly file: string;
  readonly text: string;
  /** After the text declaration. */
  readonly start: number;
}

export interface Unread {
  /** Completes a sentence whose subject is the part, and says what to do. */
  readonly reason: string;
  /** The same for a file of XInclude, if `reason` speaks of DTDs. */
  readonly included?: string;
  /** It was looked for, and is not there. */
  readonly isAbsent?: boolean;
  /** Where it was looked for. */
  readonly file?: string;
}

const REMOTE: Unread = {
  reason: 'is remote, and the network is never used. Give a local copy with --dtd.',
  included: 'is remote, and the network is never used.',
};

export interface ExternalBytes {
  readonly file: string;
  readonly bytes: Buffer;
}

export function readExternal(id: ExternalId, roots: readonly Root[]): ExternalText | Unread {
  return decoded(readExternalBytes(id, roots));
}

/** With no check of where the file lies. */
export function readExternalFile(file: string): ExternalText | Unread {
  return decoded(readFile(file));
}

export function readExternalBytes(id: ExternalId, roots: readonly Root[]): ExternalBytes | Unread {
  if (/^(?!file:)[a-z][a-z0-9+.-]+:|^(file:)?[/\\]{2}(?!\/|localhost\/|[a-z][:|][/\\])/i.test(id.systemId))
    return REMOTE;
  const archive = archiveAmong(roots);
  const folders = roots.filter((root) => typeof root === 'string');
  if (archive === undefined || !`${id.base}/`.startsWith(`${archive.location}/`)) return readWithin(id, folders);
  const member = readMember(archive, id.base!.slice(archive.location.length + 1), pathOf(id.systemId));
  if (member) return member;
  if (folders.length > 0) return readWithin({ ...id, base: folders[0] }, folders);
  const absence = archive.endsAtDocument
    ? 'is not among the earlier members of the archive, and a pipe cannot be read ahead. Load the archive as a file'
    : 'was not found in the archive. Name a folder that has it with --entity-root';
  return { reason: `${absence}, or give the DTD with --dtd.`, included: `${absence}.` };
}

function readMember(archive: ArchiveParts, folder: string, reference: string): ExternalBytes | Unread | undefined {
  if (path.isAbsolute(reference)) return undefined;
  const member = path.posix.join(folder, reference);
  const file = `${archive.location}/${member}`;
  const part = findPart(archive, member);
  if (part === 'not kept') return { reason: 'is in the archive, but too large to be held. Unpack the archive first.' };
  if (part !== 'unreadable') return part && { file, bytes: part };
  const message = 'This member is referred to, but is damaged, encrypted or packed in an unknown way.';
  throw new TwigError('INPUT_UNREADABLE', message, { file });
}

function readWithin({ systemId, base, ownRoot }: ExternalId, roots: readonly string[]): ExternalBytes | Unread {
  if (base === undefined) {
    return {
      reason: 'has no folder to be read from. Give the DTD with --dtd, or its folder with --entity-root.',
      included: 'has no folder to be read from. Give one with --entity-root.',
    };
  }
  const wanted = path.resolve(base, pathOf(systemId));
  // On Windows, merely looking at `\\host\share` contacts the host.
  if (wanted.startsWith('\\\\') && ![base, ...roots].some((root) => contains(path.parse(root).root, wanted)))
    return REMOTE;
  const file = realPath(wanted);
  // Checked before existence, so that a document learns nothing of what lies outside.
  if (![...roots, ownRoot].some((root) => root !== undefined && contains(root, file ?? wanted))) {
    return { reason: "lies outside the input's folder. Allow its folder with --entity-root.", file: wanted };
  }
  if (file) return readFile(file);
  const reason = 'was not found. Put it beside the document, or give the DTD with --dtd.';
  return {
    reason,
    included: 'was not found. Correct its href, or give the include a fallback.',
    isAbsent: true,
    file: wanted,
  };
}

function readFile(file: string): ExternalBytes | Unread {
  let bytes: Buffer | undefined;
  try {
    const stats = fs.statSync(file);
    if (!stats.isFile()) return { reason: 'is not a regular file.', file };
    if (stats.size <= MAX_VALUE_BYTES) bytes = fs.readFileSync(file);
  } catch (error) {
    return { reason: `could not be read (${(error as NodeJS.ErrnoException).code}).`, file };
  }
  if (!bytes) throw limitError('value', { file });
  return { file, bytes };
}

function decoded(part: ExternalBytes | Unread): ExternalText | Unread {
  if (!('bytes' in part)) return part;
  const { file, bytes } = part;
  const [{ text, fault, cutOff }] = decodeWhole(bytes, file);
  try {
    if (fault) throw new Fault(fault.offset, BAD_BYTES, fault.code);
    if (cutOff) throw new Fault(text.length, BAD_BYTES, 'XML_ENCODING');
    return { file, text, start: readTextDeclaration(text) };
  } catch (error) {
    throw error instanceof Fault ? new Locator(text, startOf(file)).error(error) : error;
  }
}

const BAD_BYTES =
  'The bytes here are not valid in the encoding of this file. Start it with a line that names the real one, ' +
  'such as <?xml encoding="windows-1252"?>.';

export function realPath(file: string): string | undefined {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return undefined;
  }
}

function contains(folder: string, file: string): boolean {
  return file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** A system identifier is a URI reference, but many are written as plain paths. */
function pathOf(systemId: string): string {
  let reference = systemId.replace(/^file:(\/\/(localhost)?)?/i, '').replaceAll('\\', '/');
  if (process.platform === 'win32') reference = reference.replace(/^\/?([a-z])(?:[:|]|%3A)\//i, '$1:/');
  try {
    return decodeURIComponent(reference);
  } catch {
    return reference;
  }
}
