/**
 * A pack is one object as one run of bytes, for a file or an object store. Its table stands at both ends, and can be
 * read from either.
 *
 *     table = u32 records, a u32 length for each, u32 records, the CRC-32 of all that
 *     pack  = table, each record with its checksum, table
 */
import { corrupt, isDamage } from '../damage.js';
import { CHECKSUM_BYTES, checksumOf, recordKey, unseal } from './checksum.js';

/** The table is sealed as if it were the record of this number. */
const TABLE = 0xfffffffe;
/** One read gets the table of most packs. */
const FIRST_READ_BYTES = 8192;

export interface ByteSource {
  /** For messages. */
  readonly place: string;
  /** Fewer bytes come only where the pack ends. They start an `ArrayBuffer` of their own. */
  read(offset: number, length: number): Buffer;
  size(): number;
}

/** The pack, in pieces. */
export function encodePack(object: number, records: readonly Uint8Array[]): Uint8Array[] {
  const table = Buffer.allocUnsafe(tableBytes(records.length));
  const checksums = Buffer.allocUnsafe(CHECKSUM_BYTES * records.length);
  const pieces: Uint8Array[] = [table];
  records.forEach((record, number) => {
    const at = CHECKSUM_BYTES * number;
    table.writeUInt32LE(record.length + CHECKSUM_BYTES, 4 + 4 * number);
    checksums.writeUInt32LE(checksumOf(recordKey(object, number), record), at);
    pieces.push(record, checksums.subarray(at, at + CHECKSUM_BYTES));
  });
  const end = table.length - CHECKSUM_BYTES;
  table.writeUInt32LE(records.length, 0);
  table.writeUInt32LE(records.length, end - 4);
  table.writeUInt32LE(checksumOf(recordKey(object, TABLE), table.subarray(0, end)), end);
  pieces.push(table);
  return pieces;
}

function tableBytes(records: number): number {
  return 4 * records + 8 + CHECKSUM_BYTES;
}

export class PackReader {
  readonly #object: number;
  readonly #sealedAs: number;
  readonly #bytes: ByteSource;
  /** Where each record starts, and where the last one ends. */
  readonly #offsets: Float64Array;

  /** `sealedAs` is the id that it was encoded with. */
  constructor(object: number, bytes: ByteSource, sealedAs = object) {
    this.#sealedAs = sealedAs;
    this.#object = object;
    this.#bytes = bytes;
    const table = this.#readEitherTable();
    const records = table.readUInt32LE(0);
    const lengths = new DataView(table.buffer, table.byteOffset + 4);
    const offsets = (this.#offsets = new Float64Array(records + 1));
    offsets[0] = tableBytes(records);
    for (let record = 0; record < records; record++) {
      offsets[record + 1] = offsets[record] + lengths.getUint32(4 * record, true);
    }
  }

  get records(): number {
    return this.#offsets.length - 1;
  }

  rangeOf(record: number): [offset: number, length: number] {
    if (record >= this.records) {
      throw corrupt(`record ${record} of object ${this.#object} is missing`, { file: this.#bytes.place });
    }
    return [this.#offsets[record], this.#offsets[record + 1] - this.#offsets[record]];
  }

  read(record: number): Buffer {
    const [offset, length] = this.rangeOf(record);
    return unseal(this.#bytes.read(offset, length), this.#object, record, this.#bytes.place, this.#sealedAs);
  }

  /** Throws if one of the two tables is damaged. */
  verifyTables(): void {
    this.#readTable(false);
    this.#readTable(true);
  }

  #readEitherTable(): Buffer {
    try {
      return this.#readTable(false);
    } catch (error) {
      if (!isDamage(error)) throw error;
      return this.#readTable(true);
    }
  }

  #readTable(fromEnd: boolean): Buffer {
    const bytes = this.#bytes;
    const outermost = (length: number): Buffer => bytes.read(fromEnd ? Math.max(0, bytes.size() - length) : 0, length);
    let table = outermost(fromEnd ? 4 + CHECKSUM_BYTES : FIRST_READ_BYTES);
    const length = table.length < 4 ? Infinity : tableBytes(table.readUInt32LE(0));
    if (length > table.length && length <= bytes.size()) table = outermost(length);
    const content = table.subarray(0, length - CHECKSUM_BYTES);
    const isSound =
      length <= table.length &&
      checksumOf(recordKey(this.#sealedAs, TABLE), content) === table.readUInt32LE(content.length);
    if (!isSound) throw corrupt(`the pack of object ${this.#object} is truncated or garbled`, { file: bytes.place });
    return content;
  }
}
