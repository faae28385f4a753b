/** Writes one Parquet file, a row group at a time. */
import { ByteWriter, ParquetWriter, type ColumnSource, type SchemaElement } from 'hyparquet-writer';
import { detached } from '../../basics/detached.js';
import { STRING_TYPE, unscaled, type ValueType } from '../../reconstruct/values/value-type.js';
import { encodeRecord, PLAIN } from '../../store/codec/codec.js';
import { tryParseDouble } from '../../xquery/types/values/double.js';

export interface ParquetColumn {
  readonly name: string;
  readonly type: ValueType;
  readonly required?: boolean;
  /** How deep its lists are nested. */
  readonly depth?: number;
}

/** A cell has as many levels of arrays as its column's `depth`. */
export type ParquetCell = string | number | null | ParquetCell[];

/** A row group is held whole, and several times over while it is encoded. Whichever limit is reached first ends it. */
const GROUP_ROWS = 122_880;
const GROUP_VALUES = 300_000;
const GROUP_CHARACTERS = 6_000_000;
const PAGE_BYTES = 256 * 1024;
/** The least and greatest value of each group are kept until the file ends. For prose they are large, and of no use. */
const LONGEST_RANGED_TEXT = 100;

const LITERAL_WITH_LONG_LENGTH = 63 << 2;

export class ParquetEncoder {
  readonly #columns: readonly ParquetColumn[];
  readonly #converters: readonly ((value: string | number) => unknown)[];
  readonly #bytes = new ByteWriter();
  readonly #file: ParquetWriter;
  #group: unknown[][];
  #values = 0;
  #characters = 0;

  constructor(columns: readonly ParquetColumn[]) {
    // Readers refuse a file without columns.
    this.#columns = columns.length > 0 ? columns : [{ name: 'value', type: STRING_TYPE }];
    this.#converters = this.#columns.map(({ type }) => converterOf(type));
    this.#group = this.#columns.map(() => []);
    const schema = [{ name: 'root', num_children: this.#columns.length }, ...this.#columns.flatMap(schemaOf)];
    this.#file = new ParquetWriter({
      writer: this.#bytes,
      schema,
      createdBy: 'twigdb',
      compressors: { SNAPPY: rawSnappy },
    });
  }

  /** Returns whether there are new bytes to take. */
  add(row: readonly ParquetCell[]): boolean {
    const group = this.#group;
    for (let at = 0; at < group.length; at++) group[at].push(this.#convert(row[at] ?? null, at));
    if (group[0].length < GROUP_ROWS && this.#values < GROUP_VALUES && this.#characters < GROUP_CHARACTERS)
      return false;
    this.#writeGroup();
    return true;
  }

  #convert(cell: ParquetCell, column: number): unknown {
    this.#values++;
    if (cell === null) return null;
    if (Array.isArray(cell)) return cell.map((inner) => this.#convert(inner, column));
    if (typeof cell === 'string') this.#characters += cell.length;
    return this.#converters[column](cell);
  }

  #writeGroup(): void {
    const isProse = (value: unknown): boolean => typeof value === 'string' && value.length > LONGEST_RANGED_TEXT;
    const columnData = this.#group.map((data, at): ColumnSource => {
      const { name, depth } = this.#columns[at];
      if (!data.some(isProse)) return { name, data, offsetIndex: false, statistics: !depth };
      return {
        name,
        data: inOneBuffer(data as (string | null)[]),
        offsetIndex: false,
        statistics: false,
        encoding: 'PLAIN',
      };
    });
    void this.#file.write({ columnData, rowGroupSize: GROUP_ROWS, pageSize: PAGE_BYTES });
    for (const { meta_data: chunk } of this.#file.row_groups.at(-1)?.columns ?? []) detachRange(chunk?.statistics);
    this.#group = this.#columns.map(() => []);
    this.#values = this.#characters = 0;
  }

  take(): Buffer[] {
    if (this.#bytes.index === 0) return [];
    const chunk = Buffer.from(this.#bytes.getBuffer());
    // The writer's `offset`, by which the file's footer finds things, goes on counting.
    this.#bytes.index = 0;
    return [chunk];
  }

  /** The rest of the file. */
  finish(): Buffer[] {
    this.#writeGroup();
    void this.#file.finish();
    return this.take();
  }
}

/** The library would allocate a buffer for each. */
function inOneBuffer(texts: readonly (string | null)[]): (Uint8Array | null)[] {
  const bytes = Buffer.allocUnsafeSlow(texts.reduce((sum, text) => sum + Buffer.byteLength(text ?? ''), 0));
  let end = 0;
  return texts.map((text) => {
    if (text === null) return null;
    const start = end;
    end += bytes.write(text, start);
    return new Uint8Array(bytes.buffer, start, end - start);
  });
}

/** A stored value may be a slice that keeps the text of its whole block alive. */
function detachRange(range: { min_value?: unknown; max_value?: unknown } | undefined): void {
  if (typeof range?.min_value === 'string') range.min_value = detached(range.min_value);
  if (typeof range?.max_value === 'string') range.max_value = detached(range.max_value);
}

/** The store's compressor is several times as fast as the library's. What it leaves plain becomes one literal of Snappy. */
function rawSnappy(page: Uint8Array): Uint8Array {
  const record = encodeRecord(page, true);
  if (record.at(-1) !== PLAIN) return record.subarray(0, -1);
  const literal = new ByteWriter(page.length + 16);
  literal.appendVarInt(page.length);
  if (page.length > 0) {
    literal.appendUint8(LITERAL_WITH_LONG_LENGTH);
    literal.appendUint32(page.length - 1);
    literal.appendBytes(page);
  }
  return literal.getBytes();
}

function schemaOf({ name, type, required = false, depth = 0 }: ParquetColumn): SchemaElement[] {
  if (depth === 0) return [{ name, repetition_type: required ? 'REQUIRED' : 'OPTIONAL', ...physicalTypeOf(type) }];
  return [
    { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...schemaOf({ name: 'element', type, depth: depth - 1 }),
  ];
}

function physicalTypeOf({ name, digits, scale, utc }: ValueType): Partial<SchemaElement> {
  switch (name) {
    case 'integer':
      return { type: 'INT64' };
    case 'decimal':
      // The widest precision of each size, so that files of the same kind of data agree.
      return digits + scale <= 18
        ? { type: 'INT64', converted_type: 'DECIMAL', precision: 18, scale }
        : { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, converted_type: 'DECIMAL', precision: 38, scale };
    case 'double':
      return { type: 'DOUBLE' };
    case 'boolean':
      return { type: 'BOOLEAN' };
    case 'date':
      return { type: 'INT32', converted_type: 'DATE' };
    case 'dateTime':
      return { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: utc, unit: 'MICROS' } };
    case 'string':
    case null:
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8' };
  }
}

function converterOf({ name, scale }: ValueType): (value: string | number) => unknown {
  if (name === 'string' || name === null) return (value) => value;
  const convert = {
    integer: BigInt,
    decimal: (text: string) => unscaled(text, scale),
    double: tryParseDouble,
    boolean: (text: string) => text === 'true',
    date: (text: string) => Date.parse(text) / 86_400_000,
    dateTime: microsecondsOf,
  }[name];
  return (value) => (value === '' ? null : convert(value as string));
}

function microsecondsOf(dateTime: string): bigint {
  const fraction = /\.(\d+)/.exec(dateTime)?.[1] ?? '';
  return BigInt(Date.parse(`${dateTime.slice(0, 19)}Z`)) * 1000n + BigInt(fraction.padEnd(6, '0'));
}
