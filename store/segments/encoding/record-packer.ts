/**
 * Packs blocks into records. IDs, values and synopses go to separate streams, so that reading one kind never drags in
 * another. A stream is written end to end, and its records are ranges of it.
 */
import { ByteWriter } from '../bytes.js';

export interface RecordStream {
  readonly out: ByteWriter;
  /** Where the block being written starts. */
  blockStart: number;
  /** The record that still takes blocks. */
  open: PackedRecord | null;
}

interface PackedRecord {
  readonly number: number;
  readonly stream: RecordStream;
  readonly start: number;
  end: number;
}

function newStream(): RecordStream {
  return { out: new ByteWriter(), blockStart: 0, open: null };
}

export class RecordPacker {
  readonly ids = newStream();
  readonly values = newStream();
  readonly synopses = newStream();
  readonly #recordBytes: number;
  #records: PackedRecord[] = [];

  constructor(recordBytes: number) {
    this.#recordBytes = recordBytes;
  }

  /** Takes what the stream has gained as one block, and writes its place into a directory entry (15 bytes at most). */
  place(stream: RecordStream, entry: ByteWriter): void {
    const start = stream.blockStart;
    const end = (stream.blockStart = stream.out.length);
    entry.varint(end - start);
    if (end === start) return;
    const alone = (end - start) * 2 >= this.#recordBytes;
    let record = stream.open;
    if (record === null || alone) {
      // Record 0 is the directory.
      this.#records.push((record = { number: this.#records.length + 1, stream, start, end }));
    }
    record.end = end;
    stream.open = alone || end - record.start >= this.#recordBytes ? null : record;
    entry.varint(record.number);
    entry.varint(start - record.start);
  }

  /** The records from number 1 on, in one buffer: `spare` if they fit, or a new one. The packer is then empty. */
  take(spare?: ArrayBuffer): Uint8Array<ArrayBuffer>[] {
    const streams = [this.ids, this.values, this.synopses];
    const size = streams.reduce((sum, stream) => sum + stream.out.length, 0);
    const buffer = spare !== undefined && spare.byteLength >= size ? spare : Buffer.allocUnsafeSlow(size).buffer;
    let at = 0;
    const records = this.#records.map(({ stream, start, end }) => {
      const record = new Uint8Array(buffer, at, end - start);
      at += stream.out.bytes.copy(record, 0, start, end);
      return record;
    });
    this.#records = [];
    for (const stream of streams) {
      stream.out.length = stream.blockStart = 0;
      stream.open = null;
    }
    return records;
  }
}
