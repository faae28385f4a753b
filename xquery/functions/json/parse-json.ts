/** JSON as maps and arrays (Functions and Operators 3.1, sections 17.5.1 and 17.5.2). */
import { XArray } from '../../model/array.js';
import { EMPTY, stringOf, xsDouble, xsString, type Sequence } from '../../model/item.js';
import { XMap, type MapEntry } from '../../model/map.js';
import { booleanResult, textOf } from '../arguments.js';
import type { CallContext } from '../context.js';
import type { Implementation, Library } from '../definition.js';
import { readResource } from '../environment/external.js';
import { duplicateKey, duplicatesOption } from '../options.js';
import { JsonParser, jsonReading, type JsonBuilder } from './json-parser.js';

function itemBuilder(duplicates: string): JsonBuilder<Sequence> {
  const choose = (earlier: MapEntry, later: MapEntry): MapEntry => {
    if (duplicates === 'reject') throw duplicateKey(stringOf(later.key));
    return duplicates === 'use-first' ? earlier : later;
  };
  return {
    array: (members) => [new XArray(members)],
    map: (entries) => [
      XMap.from(
        entries.map(([key, value]) => ({ key: xsString(key), value })),
        choose,
      ),
    ],
    leaf(type, text) {
      if (type === 'null') return EMPTY;
      if (type === 'boolean') return booleanResult(text === 'true');
      return [type === 'number' ? xsDouble(Number(text)) : xsString(text)];
    },
  };
}

/** `read` gives the JSON for the first argument. */
function parsing(read: (argument: string, context: CallContext) => string): Implementation {
  return ([argument, options], context) => {
    const builder = itemBuilder(duplicatesOption(options, ['use-first', 'use-last', 'reject']));
    const reading = jsonReading(options);
    return argument.length === 0 ? EMPTY : new JsonParser(read(textOf(argument), context), reading, builder).parse();
  };
}

export const PARSE_JSON: Library = {
  'fn:parse-json(xs:string?, [map(*)]) as item()?': parsing((text) => text),
  'fn:json-doc(xs:string?, [map(*)]) as item()?': parsing((name, context) => readResource(name, undefined, context)),
};
