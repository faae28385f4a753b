/** XPath 1.0 writes a number without an exponent, and infinity as `Infinity`. The writers know only XQuery's form. */
import type { ResultSink } from './sink.js';
import type { Vector } from '../vectors/vector.js';
import { xsString } from '../xquery/model/item.js';
import { XS_DOUBLE } from '../xquery/types/atomic-type.js';
import { Atomic } from '../xquery/types/atomic.js';
import { formatXPath1Number, xpath1StringOf } from '../xquery/xpath1/conversions.js';

/** For a sink that prints text. */
export function withXPath1Numbers(sink: ResultSink): ResultSink {
  return {
    write: (items) => sink.write(spellNumbers(items)),
    markup: sink.markup,
    append: (printed) => sink.append!(printed),
  };
}

function spellNumbers(vector: Vector): Vector {
  const { length } = vector;
  if (vector.kind === 'doubles')
    return { kind: 'strings', length, values: Array.from(vector.values, formatXPath1Number) };
  if (vector.kind !== 'items') return vector;
  const values = vector.values.map((item) =>
    item instanceof Atomic && item.type === XS_DOUBLE ? xsString(xpath1StringOf(item)) : item,
  );
  return { kind: 'items', length, values };
}
