/** Batches of tuples that an operator has put aside: as bytes in memory while the budget has room, and then in a file. */
import { ints } from '../../../basics/typed-arrays.js';
import type { SpilledRecord, SpillFile } from '../../../store/spill-file.js';
import { trim } from '../../../vectors/column.js';
import { type PortableColumn, Porter } from '../../../vectors/portable.js';
import type { Column } from '../../../vectors/vector.js';
import type { Run } from '../run.js';
import type { Tuples } from './tuple-buffer.js';

export type Spooled = Buffer | SpilledRecord;

export class Spool {
  readonly #run: Run;
  readonly #porter: Porter;
  readonly #v8 = process.getBuiltinModule('node:v8');
  #file: SpillFile | null = null;
  #reserved = 0;

  constructor(run: Run) {
    this.#run = run;
    this.#porter = new Porter(run.snapshot, []);
  }

  put(columns: readonly Column[]): Spooled {
    const { memory, top } = this.#run;
    const bytes = this.#v8.serialize(columns.map((column) => this.#porter.packColumn(trim(column, top))));
    if (!memory.reserve(bytes.length)) return (this.#file ??= memory.openFile()).append(bytes);
    this.#reserved += bytes.length;
    // The serializer's own buffer may be twice as large.
    return Buffer.from(bytes);
  }

  /** Spooled tuples all extend one row. */
  get(spooled: Spooled): Tuples {
    const bytes = Buffer.isBuffer(spooled) ? spooled : spooled.file.read(spooled);
    const columns = (this.#v8.deserialize(bytes) as PortableColumn[]).map((each) => this.#porter.unpackColumn(each));
    return { origins: ints(columns[0].rows), columns };
  }

  close(): void {
    this.#run.memory.release(this.#reserved);
    this.#reserved = 0;
    if (this.#file) this.#run.memory.closeFile(this.#file);
  }
}
