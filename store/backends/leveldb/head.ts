/**
 * The file `TWIGDB` marks a folder as a store and names its last commit:
 *
 *     twigdb format 2
 *     store 5f0c9a31d2e4b877
 *     commit 42
 *     older 0
 *     checksum 89ab01cd
 *
 * Replacing it *is* the commit, and happens once all records are in synced table files. LevelDB skips a damaged
 * write log and a cut manifest without a word; with the commit named outside both, neither can undo it unnoticed.
 */

import fs from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { isDesktopFile } from '../../../basics/desktop-files.js';
import { TwigError } from '../../../errors.js';
import { attempt, codeOf } from '../../failures.js';
import type { Head } from '../backend.js';
import { brokenFile, storageFailure } from './failures.js';
import { patiently } from './patience.js';
import { FORMAT_VERSION, assertKnownFormat, randomTag } from '../format.js';

export interface FolderHead extends Head {
  /** The objects up to this id have format 1. A head of that format has no such line, since all of its objects do. */
  readonly older: number;
}

export const HEAD_FILE = 'TWIGDB';
const DRAFT = /^TWIGDB\.[0-9a-f]+\.tmp$/;

function hex(value: number): string {
  return value.toString(16).padStart(8, '0');
}

function formatHead({ store, commit, older }: FolderHead, version = FORMAT_VERSION): string {
  const body = `twigdb format ${version}\nstore ${store}\ncommit ${commit}\n${version > 1 ? `older ${older}\n` : ''}`;
  return `${body}checksum ${hex(crc32(body))}\n`;
}

export function readHead(folder: string): FolderHead {
  const file = folder + path.sep + HEAD_FILE;
  let text: string;
  try {
    text = patiently(() => fs.readFileSync(file, 'utf8'));
  } catch (error) {
    const absent = ['ENOENT', 'ENOTDIR', 'EISDIR'].includes(codeOf(error) ?? '');
    if (!absent) throw storageFailure(folder, error);
    const reason = whyNoStore(folder);
    if (reason === undefined) return readHead(folder);
    throw reason;
  }
  const version = assertKnownFormat(text, folder);
  if (/^twigdb format \d+\r\n/.test(text)) {
    throw brokenFile(file, `the line ends of the file ${HEAD_FILE} were converted, as Git's core.autocrlf does`);
  }
  const fields = /\nstore (\w+)\ncommit (\d+)\n(?:older (\d+)\n)?/.exec(text);
  const head = fields && { store: fields[1], commit: Number(fields[2]), older: Number(fields[3] ?? fields[2]) };
  if (head === null || formatHead(head, version) !== text) {
    throw brokenFile(file, `the file ${HEAD_FILE} is truncated or fails its checksum`);
  }
  return head;
}

/** Undefined if another process has made the store just now. */
function whyNoStore(folder: string): TwigError | undefined {
  const details = { file: folder };
  let entries: fs.Dirent[] = [];
  try {
    entries = fs
      .readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !DRAFT.test(name) && !isDesktopFile(name));
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') {
      return new TwigError('NOT_A_STORE', 'This is a file, and a store is a folder. Name another place.', details);
    }
    if (codeOf(error) !== 'ENOENT') return storageFailure(folder, error);
  }
  if (entries.some((entry) => entry.name === HEAD_FILE && entry.isFile())) return undefined;
  if (entries.length === 0) {
    return new TwigError('STORE_NOT_FOUND', 'There is no store here. "twigdb load" makes one.', details);
  }
  if (entries.some(({ name }) => name === 'CURRENT' || name.endsWith('.ldb'))) {
    const message = `This folder is not a twigdb store: it holds a LevelDB database, but the file ${HEAD_FILE} is missing.`;
    const advice = 'If it was a store, restore it from a backup.';
    return new TwigError('NOT_A_STORE', `${message} ${advice}`, { file: path.join(folder, HEAD_FILE) });
  }
  const message = 'This folder is not a twigdb store, and holds other files. A store needs a new or empty folder.';
  return new TwigError('NOT_A_STORE', message, details);
}

/** Makes an empty store in a folder that is absent or empty. Of several who try at once, one wins and all succeed. */
export function createHead(folder: string): void {
  const firstMade = fs.mkdirSync(folder, { recursive: true });
  const file = path.join(folder, HEAD_FILE);
  publish(folder, { store: randomTag(), commit: 0, older: 0 }, (draft) => {
    try {
      fs.linkSync(draft, file);
    } catch {
      // Either another was quicker, or the file system has no hard links.
      patiently(() => fs.existsSync(file) || fs.renameSync(draft, file));
    }
  });
  for (let made = folder; firstMade !== undefined && made.length >= firstMade.length; made = path.dirname(made)) {
    attempt(() => syncFolder(path.dirname(made)));
  }
}

/** Commits. The caller holds the writer's lock. */
export function replaceHead(folder: string, commit: number, older: number): void {
  publish(folder, { store: randomTag(), commit, older }, (draft) =>
    patiently(() => fs.renameSync(draft, path.join(folder, HEAD_FILE))),
  );
}

function publish(folder: string, head: FolderHead, install: (draft: string) => void): void {
  const draft = path.join(folder, `${HEAD_FILE}.${randomTag()}.tmp`);
  try {
    fs.writeFileSync(draft, formatHead(head), { flush: true });
    install(draft);
  } finally {
    attempt(() => fs.unlinkSync(draft));
  }
  syncFolder(folder);
}

/** Removes what a crash left of an unfinished commit. The caller holds the writer's lock. */
export function removeDrafts(folder: string): void {
  for (const name of fs.readdirSync(folder)) {
    if (DRAFT.test(name)) attempt(() => fs.unlinkSync(path.join(folder, name)));
  }
}

export function syncFolder(folder: string): void {
  if (process.platform === 'win32') return; // It cannot open a folder, and journals renames itself.
  const descriptor = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
