/** `fn:xml-to-json` (Functions and Operators 3.1, section 17.5.4), which checks its input as it goes. */
import { TwigError } from '../../../errors.js';
import { DOCUMENT, ELEMENT, TEXT } from '../../../xml/node-kind.js';
import { tryParseBoolean } from '../../casting/cast.js';
import { stringOf, typeNameOf, xsDouble, xsString } from '../../model/item.js';
import type { XNode } from '../../model/node.js';
import { replaceMatches, StringBuilder } from '../../model/string-builder.js';
import { escapeJson, jsonEscape } from '../../serialize/json-escape.js';
import { XS_BOOLEAN } from '../../types/atomic-type.js';
import { lexicalQName, quoted, trimWhitespace } from '../../types/lexical.js';
import { tryParseDouble } from '../../types/values/double.js';
import { optional } from '../arguments.js';
import type { Library } from '../definition.js';
import { option } from '../options.js';
import { FN_NAMESPACE } from '../result-elements.js';

const ATTRIBUTES = ['key', 'escaped-key', 'escaped'];
/** An escape sequence, a stray backslash, or a character that needs escaping. */
const ESCAPED_OR_SPECIAL = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})?|["/]|[^ -~\xa0-\uffff]/g;

function invalid(element: XNode, fault: string): TwigError {
  const name = element.kind === ELEMENT ? `<${lexicalQName(element.name()!)}>` : `a ${typeNameOf(element)}`;
  return new TwigError('FOJS0006', `The XML does not stand for JSON: ${name} ${fault}. json-to-xml() shows the form.`);
}

function attributesOf(element: XNode): Map<string, string> {
  const values = new Map<string, string>();
  for (const attribute of element.attributes()) {
    const { uri, local } = attribute.name()!;
    if (uri === '' && ATTRIBUTES.includes(local)) values.set(local, attribute.stringValue());
    else if (uri === '' || uri === FN_NAMESPACE) throw invalid(element, `has an attribute "${local}"`);
  }
  return values;
}

function booleanIn(element: XNode, text = 'false'): boolean {
  const value = tryParseBoolean(text);
  if (value === undefined) throw invalid(element, `has ${quoted(text)} where true or false belongs`);
  return value;
}

function childElements(parent: XNode): XNode[] {
  const elements: XNode[] = [];
  for (let child = parent.firstChild(); child; child = child.nextSibling()) {
    if (child.kind === ELEMENT) elements.push(child);
    else if (child.kind === TEXT && trimWhitespace(child.stringValue()) !== '') throw invalid(parent, 'holds text');
  }
  return elements;
}

function leafText(element: XNode): string {
  for (let child = element.firstChild(); child; child = child.nextSibling()) {
    if (child.kind === ELEMENT) throw invalid(element, 'holds an element');
  }
  return element.stringValue();
}

function jsonString(text: string, isEscaped: boolean): string {
  if (!isEscaped) return `"${escapeJson(text)}"`;
  const content = replaceMatches(text, ESCAPED_OR_SPECIAL, (match) => {
    if (match === '\\')
      throw new TwigError('FOJS0007', `${quoted(text)} has a backslash that begins no escape of JSON.`);
    return match.length > 1 ? match : jsonEscape(match);
  });
  return `"${content}"`;
}

function leafJson(element: XNode, attributes: ReadonlyMap<string, string>): string {
  switch (element.name()!.local) {
    case 'string':
      return jsonString(leafText(element), booleanIn(element, attributes.get('escaped')));
    case 'boolean':
      return String(booleanIn(element, leafText(element)));
    case 'number': {
      const value = tryParseDouble(leafText(element));
      if (value === undefined || !Number.isFinite(value)) throw invalid(element, 'holds no finite number');
      return stringOf(xsDouble(value));
    }
    case 'null':
      if (trimWhitespace(leafText(element)) !== '') throw invalid(element, 'holds text');
      return 'null';
    default:
      throw invalid(element, 'is none of map, array, string, number, boolean and null');
  }
}

/** A map or array whose members are being written. */
interface Open {
  /** Those still to come, the next one last. */
  readonly members: XNode[];
  /** Null for an array. */
  readonly keys: Set<string> | null;
  readonly lineBreak: string;
  started: boolean;
}

function labelOf(element: XNode, attributes: ReadonlyMap<string, string>, keys: Set<string>): string {
  const key = attributes.get('key');
  if (key === undefined) throw invalid(element, 'is in a map, and has no attribute "key"');
  const label = jsonString(key, booleanIn(element, attributes.get('escaped-key')));
  if (keys.size === keys.add(JSON.parse(label) as string).size)
    throw invalid(element, `repeats the key ${quoted(key)}`);
  return label;
}

function xmlToJson(root: XNode, indent: boolean): string {
  const json = new StringBuilder();
  const stack: Open[] = [];
  const write = (element: XNode, keys: Set<string> | null, lineBreak: string): void => {
    if (element.kind !== ELEMENT || element.name()!.uri !== FN_NAMESPACE) {
      throw invalid(element, `is not an element in the namespace ${FN_NAMESPACE}`);
    }
    const attributes = attributesOf(element);
    if (keys) json.append(labelOf(element, attributes, keys) + (indent ? ': ' : ':'));
    const { local } = element.name()!;
    if (local !== 'map' && local !== 'array') return json.append(leafJson(element, attributes));
    json.append(local === 'map' ? '{' : '[');
    stack.push({
      members: childElements(element).reverse(),
      keys: local === 'map' ? new Set() : null,
      lineBreak,
      started: false,
    });
  };

  write(root, null, indent ? '\n' : '');
  for (let open = stack.at(-1); open; open = stack.at(-1)) {
    const member = open.members.pop();
    if (member) {
      const inner = open.lineBreak && `${open.lineBreak}  `;
      json.append(open.started ? `,${inner}` : inner);
      open.started = true;
      write(member, open.keys, inner);
    } else {
      json.append((open.started ? open.lineBreak : '') + (open.keys ? '}' : ']'));
      stack.pop();
    }
  }
  return json.toString();
}

export const XML_TO_JSON: Library = {
  'fn:xml-to-json(node()?, [map(*)]) as xs:string?': optional<XNode>((node, [, options]) => {
    const indent = option<boolean>(options, 'indent', XS_BOOLEAN) ?? false;
    const roots = node.kind === DOCUMENT ? childElements(node) : [node];
    if (roots.length !== 1) throw invalid(node, 'must hold exactly one element');
    return xsString(xmlToJson(roots[0], indent));
  }),
};
