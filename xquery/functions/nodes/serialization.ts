/** `fn:serialize`, with its parameters in a map or in an element (Functions and Operators 3.1, section 14.7.3). */
import { TwigError } from '../../../errors.js';
import type { QName } from '../../../xml/handler.js';
import { convert } from '../../casting/convert.js';
import { stringOf, type Item, type Sequence } from '../../model/item.js';
import { XMap } from '../../model/map.js';
import { isParameterElement, parametersInElement } from '../../serialize/parameter-element.js';
import {
  expandedName,
  invalidParameter,
  isParameterName,
  PARAMETER_KINDS,
  parseParameter,
  setParameter,
  type ParameterName,
  type ParameterValue,
  type SerializationParameters,
} from '../../serialize/parameters.js';
import { serializeToString } from '../../serialize/serializer.js';
import {
  derivesFrom,
  XS_ANY_ATOMIC,
  XS_BOOLEAN,
  XS_DECIMAL,
  XS_QNAME,
  XS_STRING,
  type AtomicType,
} from '../../types/atomic-type.js';
import { Atomic } from '../../types/atomic.js';
import { toDouble } from '../../types/numeric.js';
import { atomicsOf, stringResult } from '../arguments.js';
import type { Library } from '../definition.js';

function characterMap(value: Sequence, role: string): ParameterValue {
  const [map] = convert(value, { item: { kind: 'map' }, occurrence: '' }, role);
  const stringIn = ([item, ...more]: Sequence): string => {
    if (item instanceof Atomic && derivesFrom(item.type, XS_STRING) && more.length === 0) return stringOf(item);
    throw new TwigError('XPTY0004', `${role} must be a map from strings to strings.`);
  };
  return (map as XMap).entries().map(({ key, value: replacement }) => {
    const character = stringIn([key]);
    if ([...character].length !== 1)
      throw invalidParameter('use-character-maps', 'keyed by single characters', character);
    return [character, stringIn(replacement)] as const;
  });
}

function parameterValue(name: ParameterName, value: Sequence): ParameterValue {
  const role = `The serialization parameter ${name}`;
  const atomics = (type: AtomicType, occurrence: '' | '*' = ''): readonly Atomic[] =>
    atomicsOf(convert(value, { item: { kind: 'atomic', type }, occurrence }, role));
  switch (PARAMETER_KINDS[name]) {
    case 'boolean':
    case 'standalone':
      return atomics(XS_BOOLEAN)[0].value as boolean;
    case 'decimal':
      return toDouble(atomics(XS_DECIMAL)[0]);
    case 'names':
      return atomics(XS_QNAME, '*').map((each) => expandedName(each.value as QName));
    case 'characters':
      return characterMap(value, role);
    case 'method': {
      const [method] = atomics(XS_ANY_ATOMIC);
      const text = method.type === XS_QNAME ? expandedName(method.value as QName) : stringOf(atomics(XS_STRING)[0]);
      return parseParameter(name, text, () => undefined);
    }
    case 'string':
    case 'token':
      return parseParameter(name, stringOf(atomics(XS_STRING)[0]), () => undefined);
  }
}

function parametersInMap(map: XMap): SerializationParameters {
  const parameters: SerializationParameters = {};
  for (const { key, value } of map.entries()) {
    const name = key.value;
    if (typeof name === 'string' && isParameterName(name) && value.length > 0)
      setParameter(parameters, name, parameterValue(name, value));
  }
  return parameters;
}

function parametersOf(item: Item | undefined): SerializationParameters {
  if (item === undefined) return {};
  if (item instanceof XMap) return parametersInMap(item);
  if (isParameterElement(item)) return parametersInElement(item);
  throw new TwigError(
    'XPTY0004',
    'Argument 2 of serialize() must be a map or an output:serialization-parameters element.',
  );
}

/** Unless a version is given, it is 1.1 where the text needs that. */
function serialize(input: Sequence, given: SerializationParameters): string {
  const parameters = { 'omit-xml-declaration': true, ...given };
  try {
    return serializeToString(input, parameters);
  } catch (error) {
    if (!(error instanceof TwigError) || error.code !== 'SERE0006' || given.version) throw error;
    return serializeToString(input, { ...parameters, version: '1.1' });
  }
}

export const SERIALIZATION: Library = {
  'fn:serialize(item()*, [item()?]) as xs:string': ([input, parameters]) =>
    stringResult(serialize(input, parametersOf(parameters?.[0]))),
};
