/** Writes one Parquet file, a row group at a time. */
import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { STRING_TYPE, unscaled, type ValueType } from '../../reconstruct/values/value-type.js';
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
const GROUP_VALUES = 500_000;
const GROUP_CHARACTERS = 12_000_000;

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
    this.#file = new ParquetWriter({ writer: this.#bytes, schema, createdBy: 'twigdb' });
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
    const columnData = this.#columns.map(({ name }, at) => ({ name, data: this.#group[at], offsetIndex: false }));
    void this.#file.write({ columnData, rowGroupSize: GROUP_ROWS });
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
