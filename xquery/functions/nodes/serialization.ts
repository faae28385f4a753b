/** `fn:serialize` and its parameters, given as a map or as an element (Functions and Operators 3.1, section 14.7.3). */
import { TwigError } from '../../../errors.js';
import type { QName } from '../../../xml/handler.js';
import { ELEMENT } from '../../../xml/node-kind.js';
import { EMPTY, xsString, xsUntyped, type Item, type Sequence } from '../../model/item.js';
import { XMap, type MapEntry } from '../../model/map.js';
import { matchesTest } from '../../model/node-test.js';
import { XNode } from '../../model/node.js';
import { serializeJson } from '../../serialize/json.js';
import { serializeSequence } from '../../serialize/sequence.js';
import { needsXml11, Xml11Escaper } from '../../serialize/xml11.js';
import { axisNodes } from '../../trees/axes.js';
import { XS_BOOLEAN, XS_STRING } from '../../types/atomic-type.js';
import { quoted, trimWhitespace } from '../../types/lexical.js';
import { booleanResult, stringResult } from '../arguments.js';
import type { Library } from '../definition.js';
import { option } from '../options.js';

const OUTPUT = 'http://www.w3.org/2010/xslt-xquery-serialization';

const FLAGS = ['indent', 'omit-xml-declaration', 'standalone', 'allow-duplicate-names'];
const SUPPORTED = [...FLAGS, 'method', 'item-separator', 'encoding', 'version', 'media-type'];

/** Parameters that would change the output. Ignoring them would give a wrong result without a word. */
const UNSUPPORTED = [
  'cdata-section-elements',
  'doctype-public',
  'doctype-system',
  'suppress-indentation',
  'use-character-maps',
];
const WITHOUT_EFFECT = [
  'byte-order-mark',
  'escape-uri-attributes',
  'html-version',
  'include-content-type',
  'json-node-output-method',
  'normalization-form',
  'undeclare-prefixes',
];

function parametersOf(item: Item | undefined): XMap {
  if (item === undefined) return XMap.from([]);
  if (item instanceof XMap) return XMap.from(item.entries().filter(({ value }) => value.length > 0));
  if (!(
    item instanceof XNode && matchesTest(item, { kind: ELEMENT, uri: OUTPUT, local: 'serialization-parameters' })
  )) {
    throw new TwigError(
      'XPTY0004',
      'Argument 2 of serialize() must be a map or an output:serialization-parameters element.',
    );
  }
  const entries = axisNodes(item, 'child', { kind: ELEMENT, uri: null, local: null }).flatMap(parameterEntry);
  return XMap.from(entries, ({ key }) => {
    throw new TwigError('SEPM0019', `The serialization parameter ${key.value} is given twice.`);
  });
}

function parameterEntry(element: XNode): MapEntry[] {
  const { uri, local } = element.name() as QName;
  if (uri !== OUTPUT && uri !== '') return [{ key: xsString(`Q{${uri}}${local}`), value: EMPTY }];
  const attributes = element.attributes();
  const isKnown = uri === OUTPUT && [SUPPORTED, UNSUPPORTED, WITHOUT_EFFECT].some((names) => names.includes(local));
  if (!isKnown || attributes.length !== 1 || attributes[0].name()?.local !== 'value') {
    throw new TwigError(
      'SEPM0017',
      `<${local}> must be a supported serialization parameter, with one attribute "value".`,
    );
  }
  const text = attributes[0].stringValue();
  const key = xsString(local);
  if (!FLAGS.includes(local))
    return [{ key, value: [xsUntyped(local === 'item-separator' ? text : trimWhitespace(text))] }];
  const flag = trimWhitespace(text);
  if (local === 'standalone' && flag === 'omit') return [];
  if (/^(?:yes|true|1|no|false|0)$/.test(flag)) return [{ key, value: booleanResult(/^[yt1]/.test(flag)) }];
  throw new TwigError(
    'SEPM0017',
    `The serialization parameter ${local} must be "yes" or "no", but it is ${quoted(text)}.`,
  );
}

function serialize(input: Sequence, parameters: XMap): string {
  const flag = (name: string): boolean | undefined => option<boolean>([parameters], name, XS_BOOLEAN);
  const text = (name: string): string | undefined => option<string>([parameters], name, XS_STRING);
  const unsupported = UNSUPPORTED.find((name) => parameters.get(xsString(name)));
  if (unsupported) throw new TwigError('SEPM0016', `The serialization parameter ${unsupported} is not supported.`);

  const method = text('method') ?? 'xml';
  const indent = flag('indent') ?? false;
  if (method === 'json')
    return serializeJson(input, { indent, allowDuplicateNames: flag('allow-duplicate-names') ?? false });
  if (method !== 'xml' && method !== 'text') {
    throw new TwigError(
      'SEPM0016',
      `The serialization method ${quoted(method)} is not supported. Use xml, text or json.`,
    );
  }
  const standalone = flag('standalone');
  const body = serializeSequence(input, { method, indent, separator: text('item-separator') });
  if (method === 'text' || (flag('omit-xml-declaration') ?? true)) return body;
  const standalonePart = standalone === undefined ? '' : ` standalone="${standalone ? 'yes' : 'no'}"`;
  const [version, markup] = needsXml11(body) ? ['1.1', new Xml11Escaper().end(body)] : ['1.0', body];
  return `<?xml version="${version}" encoding="UTF-8"${standalonePart}?>${indent ? '\n' : ''}${markup}`;
}

export const SERIALIZATION: Library = {
  'fn:serialize(item()*, [item()?]) as xs:string': ([input, parameters]) =>
    stringResult(serialize(input, parametersOf(parameters?.[0]))),
};
