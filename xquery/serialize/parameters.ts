/** The serialization parameters (Serialization 3.1, section 3), as plain data, and how they are read from text. */
import { TwigError } from '../../errors.js';
import { collapseWhitespace, splitAtWhitespace } from '../model/whitespace.js';
import { isNCName, quoted, splitQName, type PrefixResolver } from '../types/lexical.js';
import { isCharacterEncoding } from './encodings.js';

export const OUTPUT_NAMESPACE = 'http://www.w3.org/2010/xslt-xquery-serialization';

const NODE_METHODS = ['xml', 'xhtml', 'html', 'text'] as const;
const METHODS = [...NODE_METHODS, 'json', 'adaptive'] as const;
export type Method = (typeof METHODS)[number];

/** By the kind of a parameter, the type of its value. */
interface Values {
  boolean: boolean;
  /** Taken as it is. */
  string: string;
  /** Without the white space around it. */
  token: string;
  decimal: number;
  method: Method;
  standalone: boolean | 'omit';
  /** Each as `Q{uri}local`. */
  names: readonly string[];
  characters: readonly (readonly [character: string, replacement: string])[];
}

export const PARAMETER_KINDS = {
  'allow-duplicate-names': 'boolean',
  'byte-order-mark': 'boolean',
  'cdata-section-elements': 'names',
  'doctype-public': 'token',
  'doctype-system': 'string',
  encoding: 'token',
  'escape-uri-attributes': 'boolean',
  'html-version': 'decimal',
  'include-content-type': 'boolean',
  indent: 'boolean',
  'item-separator': 'string',
  'json-node-output-method': 'method',
  'media-type': 'string',
  method: 'method',
  'normalization-form': 'token',
  'omit-xml-declaration': 'boolean',
  standalone: 'standalone',
  'suppress-indentation': 'names',
  'undeclare-prefixes': 'boolean',
  'use-character-maps': 'characters',
  version: 'token',
} as const satisfies Record<string, keyof Values>;

export type ParameterName = keyof typeof PARAMETER_KINDS;
export type ParameterValue = Values[Exclude<keyof Values, 'method'>];
/** Those that are absent have their defaults. */
export type SerializationParameters = { -readonly [Name in ParameterName]?: Values[(typeof PARAMETER_KINDS)[Name]] };
/** What the `declare option output:…` of a query say. */
export type OutputDeclarations = SerializationParameters & { 'parameter-document'?: string };

export function isParameterName(name: string): name is ParameterName {
  return Object.hasOwn(PARAMETER_KINDS, name);
}

export const expandedName = ({ uri, local }: { readonly uri: string; readonly local: string }): string =>
  `Q{${uri}}${local}`;

export function invalidParameter(name: string, expected: string, value: string, code = 'SEPM0016'): TwigError {
  return new TwigError(code, `The serialization parameter ${name} must be ${expected}, but it is ${quoted(value)}.`);
}

function parseElementName(name: ParameterName, word: string, resolve: PrefixResolver): string {
  if (isNCName(/^Q\{[^{}]*\}(.*)$/.exec(word)?.[1] ?? '')) return word;
  const parts = splitQName(word);
  const uri = parts && resolve(parts.prefix);
  if (!parts || uri === undefined) throw invalidParameter(name, 'names of elements whose prefixes are bound', word);
  return expandedName({ uri, local: parts.local });
}

/** A value as an option or an attribute has it. */
export function parseParameter(name: ParameterName, text: string, resolve: PrefixResolver): ParameterValue {
  const token = collapseWhitespace(text);
  const kind = PARAMETER_KINDS[name];
  switch (kind) {
    case 'string':
      return text;
    case 'token':
      return token;
    case 'method':
      return token.replace(/^Q\{\}/, '');
    case 'names':
      return splitAtWhitespace(token).map((word) => parseElementName(name, word, resolve));
    case 'decimal':
      if (/^[+-]?(\d+\.?\d*|\.\d+)$/.test(token)) return Number(token);
      throw invalidParameter(name, 'a number', text);
    case 'standalone':
    case 'boolean':
      if (kind === 'standalone' && token === 'omit') return token;
      if (/^(yes|true|1|no|false|0)$/.test(token)) return /^[yt1]/.test(token);
      throw invalidParameter(name, '"yes" or "no"', text);
    case 'characters':
      throw invalidParameter(name, 'a list of character-map elements', text);
  }
}

type Limit = readonly [expected: string, holds: (value: string) => boolean, code?: string];

const oneOf = (values: readonly string[], code?: string): Limit => [
  `one of ${values.join(', ')}`,
  (value) => values.includes(value),
  code,
];

function limitOf(name: ParameterName): Limit | null {
  if (name === 'method') return oneOf(METHODS);
  if (name === 'json-node-output-method') return oneOf(NODE_METHODS);
  if (name === 'normalization-form') return oneOf(['NFC', 'NFD', 'NFKC', 'NFKD', 'none'], 'SESU0011');
  if (name === 'encoding') return ['an encoding such as UTF-8 or ISO-8859-1', isCharacterEncoding, 'SESU0007'];
  if (name === 'doctype-public')
    return ['a public identifier', (value) => /^[-\w \r\n'()+,./:=?;!*#@$%]*$/.test(value)];
  if (name === 'doctype-system')
    return ['free of either " or \'', (value) => !(value.includes('"') && value.includes("'"))];
  return null;
}

/** Checks the value, which is of the parameter's kind, and records it. */
export function setParameter(parameters: SerializationParameters, name: ParameterName, value: ParameterValue): void {
  const limit = limitOf(name);
  if (limit && !limit[1](value as string)) throw invalidParameter(name, limit[0], value as string, limit[2]);
  Object.assign(parameters, { [name]: value });
}
