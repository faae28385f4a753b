/**
 * Reads LevelDB's manifest, to learn which table files are live without opening the database, which would lock
 * and change the folder. The layouts are those of LevelDB's `log_format.md` and `version_edit.cc`.
 */

import fs from 'node:fs';
import path from 'node:path';
import { codeOf } from '../../../failures.js';
import { brokenFile } from '../failures.js';
import { maskedCrc32c } from './crc32c.js';
import { VarintReader } from '../../../codec/varint-reader.js';
import { KEY_BYTES } from '../../checksum.js';

export interface TableFile {
  readonly name: string;
  readonly size: number;
  /** The ids of the objects to which its first and last key belong. */
  readonly first: number;
  readonly last: number;
}

export interface Manifest {
  readonly name: string;
  readonly bytes: Buffer;
  readonly tables: readonly TableFile[];
}

const BLOCK_BYTES = 32768;
const HEADER_BYTES = 7;
const Fragment = { PADDING: 0, WHOLE: 1, LAST: 4 } as const;
const Tag = {
  COMPARATOR: 1,
  LOG_NUMBER: 2,
  NEXT_FILE: 3,
  LAST_SEQUENCE: 4,
  COMPACT_POINTER: 5,
  DELETED_FILE: 6,
  NEW_FILE: 7,
  PREVIOUS_LOG: 9,
} as const;

export function readManifest(folder: string): Manifest {
  const current = path.join(folder, 'CURRENT');
  const name = /^(MANIFEST-\d+)\n$/.exec(readRequired(current).toString('latin1'))?.[1];
  if (name === undefined) throw brokenFile(current, 'the LevelDB file CURRENT is truncated or garbled');
  const file = path.join(folder, name);
  const bytes = readRequired(file);
  const tables = new Map<number, TableFile>();
  try {
    for (const edit of edits(bytes)) applyEdit(new VarintReader(edit), tables);
  } catch (error) {
    throw brokenFile(file, `the LevelDB file ${name} is garbled`, error);
  }
  return { name, bytes, tables: [...tables.values()] };
}

function readRequired(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    throw codeOf(error) === 'ENOENT' ? brokenFile(file, `the LevelDB file ${path.basename(file)} is missing`) : error;
  }
}

/** Like LevelDB, ignores an unfinished record at the end: a writer may be appending it right now. */
function* edits(log: Buffer): Generator<Buffer> {
  let fragments: Buffer[] = [];
  for (let at = 0; at + HEADER_BYTES <= log.length;) {
    const room = BLOCK_BYTES - (at % BLOCK_BYTES);
    if (room < HEADER_BYTES) {
      at += room;
      continue;
    }
    const type = log[at + 6];
    const end = at + HEADER_BYTES + log.readUInt16LE(at + 4);
    if (end > log.length) return;
    if (type !== Fragment.PADDING && maskedCrc32c(log.subarray(at + 6), end - at - 6) !== log.readUInt32LE(at)) {
      throw new RangeError('wrong checksum');
    }
    fragments.push(log.subarray(at + HEADER_BYTES, end));
    if (type === Fragment.WHOLE || type === Fragment.LAST) {
      yield fragments.length === 1 ? fragments[0] : Buffer.concat(fragments);
      fragments = [];
    }
    at = end;
  }
}

/** An edit lists its deleted files before its new ones, so a file that moves between levels survives. */
function applyEdit(edit: VarintReader, tables: Map<number, TableFile>): void {
  while (!edit.done) {
    const tag = edit.varint();
    switch (tag) {
      case Tag.COMPARATOR:
        edit.skipBytes();
        break;
      case Tag.LOG_NUMBER:
      case Tag.NEXT_FILE:
      case Tag.LAST_SEQUENCE:
      case Tag.PREVIOUS_LOG:
        edit.varint();
        break;
      case Tag.COMPACT_POINTER:
        edit.varint(); // level
        edit.skipBytes();
        break;
      case Tag.DELETED_FILE:
        edit.varint(); // level
        tables.delete(edit.varint());
        break;
      case Tag.NEW_FILE: {
        edit.varint(); // level
        const number = edit.varint();
        const name = `${String(number).padStart(6, '0')}.ldb`;
        tables.set(number, { name, size: edit.varint(), first: objectOfKey(edit), last: objectOfKey(edit) });
        break;
      }
      default:
        throw new RangeError(`unknown tag ${tag}`);
    }
  }
}

function objectOfKey(edit: VarintReader): number {
  const length = edit.skipBytes();
  if (length < KEY_BYTES) throw new RangeError('short key');
  return edit.bytes.readUInt32BE(edit.at - length);
}
