/** JavaScript values as XQuery values. A value is never read as query text. */
import { XArray } from '../../xquery/model/array.js';
import { Atomic, xsBoolean, xsDouble, xsInteger, xsString, type Item, type Sequence } from '../../xquery/model/item.js';
import { XMap } from '../../xquery/model/map.js';
import { XS_BASE64_BINARY, XS_DATE_TIME } from '../../xquery/types/atomic-type.js';
import { cast } from '../../xquery/casting/cast.js';
import { invalidArgument } from '../arguments.js';
import { ResultItem } from './result-item.js';

/** Also what stops a value that contains itself. */
const MAX_NESTING = 200;

/** `role` is what errors call the value. */
export function toSequence(role: string, variable: unknown, unwrap: (item: ResultItem) => Item): Sequence {
  const refuse = (expected: string, value: unknown): Error => invalidArgument(role, expected, value);

  function convert(value: unknown, depth: number): Sequence {
    if (value === null || value === undefined) return [];
    if (value instanceof ResultItem) return [unwrap(value)];
    const atomic = toAtomic(value);
    if (atomic) return [atomic];
    if (depth > MAX_NESTING) throw refuse(`nested ${MAX_NESTING} deep at most`, value);
    if (Array.isArray(value)) return [new XArray(Array.from(value, (member) => convert(member, depth + 1)))];
    const isPlain = [Object.prototype, null].includes(Object.getPrototypeOf(value));
    if (!isPlain && !(value instanceof Map)) {
      throw refuse('made of strings, numbers, booleans, valid dates, bytes, items, arrays and plain objects', value);
    }
    const entries = [...(value instanceof Map ? value : Object.entries(value))].map(([key, member]) => {
      const atomicKey = toAtomic(key);
      if (!atomicKey) throw refuse('a map whose keys are strings or numbers', key);
      return { key: atomicKey, value: convert(member, depth + 1) };
    });
    return [XMap.from(entries)];
  }

  return Array.isArray(variable) ? variable.flatMap((member) => convert(member, 1)) : convert(variable, 0);
}

function toAtomic(value: unknown): Atomic | undefined {
  switch (typeof value) {
    case 'string':
      return xsString(value);
    case 'boolean':
      return xsBoolean(value);
    case 'bigint':
      return xsInteger(value);
    case 'number':
      return Number.isSafeInteger(value) && !Object.is(value, -0) ? xsInteger(value) : xsDouble(value);
  }
  if (value instanceof Uint8Array) return new Atomic(XS_BASE64_BINARY, Buffer.from(value));
  if (value instanceof Date && !Number.isNaN(value.getTime())) return cast(xsString(value.toISOString()), XS_DATE_TIME);
  return undefined;
}
