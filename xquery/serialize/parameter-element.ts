/** Serialization parameters in an `output:serialization-parameters` element (Serialization 3.1, section 3.1). */
import { TwigError } from '../../errors.js';
import { ELEMENT } from '../../xml/node-kind.js';
import type { Item } from '../model/item.js';
import { matchesTest } from '../model/node-test.js';
import { XNode } from '../model/node.js';
import { axisNodes } from '../trees/axes.js';
import { lexicalQName, quoted } from '../types/lexical.js';
import {
  expandedName,
  isParameterName,
  OUTPUT_NAMESPACE,
  parseParameter,
  setParameter,
  type ParameterValue,
  type SerializationParameters,
} from './parameters.js';

export function isParameterElement(item: Item | undefined): item is XNode {
  return (
    item instanceof XNode &&
    matchesTest(item, { kind: ELEMENT, uri: OUTPUT_NAMESPACE, local: 'serialization-parameters' })
  );
}

export function elementsIn(parent: XNode): readonly XNode[] {
  return axisNodes(parent, 'child', { kind: ELEMENT, uri: null, local: null });
}

function malformed(element: XNode, fault: string): TwigError {
  return new TwigError('SEPM0017', `In the serialization parameters, <${lexicalQName(element.name()!)}> ${fault}.`);
}

/** The values of exactly these attributes. Those in other namespaces do not count. */
function attributeValues(element: XNode, names: readonly string[]): string[] {
  const own = element.attributes().filter((each) => ['', OUTPUT_NAMESPACE].includes(each.name()!.uri));
  const found = names.flatMap((name) => own.filter((each) => lexicalQName(each.name()!) === name));
  if (own.length === names.length && found.length === names.length) return found.map((each) => each.stringValue());
  throw malformed(
    element,
    `must have ${names.length === 0 ? 'no attributes' : `only ${names.join(' and ')} as attributes`}`,
  );
}

function characterMap(element: XNode): ParameterValue {
  attributeValues(element, []);
  const replacements = new Map<string, string>();
  for (const entry of elementsIn(element)) {
    const { uri, local } = entry.name()!;
    if (uri !== OUTPUT_NAMESPACE && uri !== '') continue;
    if (uri === '' || local !== 'character-map') throw malformed(entry, 'must be output:character-map');
    const [character, replacement] = attributeValues(entry, ['character', 'map-string']);
    if ([...character].length !== 1) throw malformed(entry, 'must map one character');
    if (replacements.has(character))
      throw new TwigError('SEPM0018', `The character ${quoted(character)} is mapped twice.`);
    replacements.set(character, replacement);
  }
  return [...replacements];
}

function readParameter(element: XNode, parameters: SerializationParameters): void {
  const { uri, local } = element.name()!;
  if (uri === '' || !isParameterName(local)) throw malformed(element, 'is no parameter');
  if (local === 'use-character-maps') return setParameter(parameters, local, characterMap(element));
  const [text] = attributeValues(element, ['value']);
  const bindings = new Map<string, string>([['', ''], ...element.namespaces()]);
  try {
    setParameter(
      parameters,
      local,
      parseParameter(local, text, (prefix) => bindings.get(prefix)),
    );
  } catch (error) {
    throw error instanceof TwigError && error.code === 'SEPM0016' ? new TwigError('SEPM0017', error.message) : error;
  }
}

export function parametersInElement(root: XNode): SerializationParameters {
  attributeValues(root, []);
  const parameters: SerializationParameters = {};
  const seen = new Set<string>();
  for (const element of elementsIn(root)) {
    const name = element.name()!;
    if (seen.size === seen.add(expandedName(name)).size) {
      throw new TwigError('SEPM0019', `The serialization parameter ${name.local} is given twice.`);
    }
    // Parameters in other namespaces are for other processors.
    if (name.uri === OUTPUT_NAMESPACE || name.uri === '') readParameter(element, parameters);
  }
  return parameters;
}
