/** Checks of what callers pass, who may not use TypeScript. An option that is `undefined` counts as absent. */
import { fileURLToPath } from 'node:url';
import { TwigError } from '../errors.js';

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];
export type Rules = Readonly<Record<string, Rule>>;

const isString = (value: unknown): value is string => typeof value === 'string';
const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Map);
const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every(isString);
const oneOf = (...values: string[]): Rule => [
  `one of ${values.join(', ')}`,
  (value) => values.includes(value as string),
];

export const STRING: Rule = ['a string', isString];
export const PATH: Rule = ['a path', (value) => isString(value) && value !== '' && !value.includes('\0')];
export const NAMES: Rule = ['a string or an array of strings', (value) => isString(value) || isStrings(value)];
const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
const AMOUNT: Rule = ['a number from 0', (value) => typeof value === 'number' && value >= 0];
const COUNT: Rule = ['a whole number from 0', (value) => AMOUNT[1](value) && Math.floor(value as number) === value];
const SIGNAL: Rule = ['an AbortSignal', (value) => isRecord(value) && 'aborted' in value];

export const OPEN_RULES: Rules = { readOnly: BOOLEAN, create: BOOLEAN, cacheSize: AMOUNT, lockTimeout: AMOUNT };

export const LOAD_RULES: Rules = {
  name: STRING,
  include: NAMES,
  replace: BOOLEAN,
  skipBad: BOOLEAN,
  threads: ['a whole number from 1', (value) => Number.isInteger(value) && (value as number) >= 1],
  repair: BOOLEAN,
  encoding: STRING,
  dtd: PATH,
  entityRoot: PATH,
  stripWhitespace: BOOLEAN,
  onProgress: ['a function', (value) => typeof value === 'function'],
  signal: SIGNAL,
};

export const QUERY_RULES: Rules = {
  document: ['a name or null', (value) => value === null || isString(value)],
  variables: ['an object with a value for each name', isRecord],
  namespaces: ['an object with a URI for each prefix', (value) => isRecord(value) && isStrings(Object.values(value))],
  ignoreNamespaces: BOOLEAN,
  xpath1: BOOLEAN,
  baseUri: STRING,
  limit: COUNT,
  memoryBudget: AMOUNT,
  optimize: BOOLEAN,
  disable: ['an array of names', isStrings],
  reconstruct: oneOf('reconstruct', 'sorted-outer-union'),
  signal: SIGNAL,
  timeout: AMOUNT,
  breakOnSigint: BOOLEAN,
};

export const OUTPUT_RULES: Rules = { format: oneOf('xml', 'text', 'json', 'jsonl'), indent: BOOLEAN };
export const PLAN_RULES: Rules = { format: oneOf('text', 'json', 'dot', 'svg'), analyze: BOOLEAN };
export const TABLE_OUTPUT_RULES: Rules = {
  format: oneOf('csv', 'tsv', 'jsonl'),
  formulaGuard: BOOLEAN,
  separator: STRING,
};

export const TABLE_RULES: Rules = {
  columns: [
    'an object or a Map with an expression for each of one or more names',
    (value) => {
      const entries = value instanceof Map ? [...value] : isRecord(value) ? Object.entries(value) : [];
      return entries.length > 0 && entries.every(isStrings);
    },
  ],
};

export const SUMMARY_RULES: Rules = {
  format: oneOf('tree', 'json', 'xml', 'binary', 'dot', 'svg', 'png', 'html'),
  path: STRING,
  depth: COUNT,
  query: STRING,
  color: BOOLEAN,
  title: STRING,
};

export function invalidArgument(what: string, expected: string, value: unknown): TwigError {
  const given = isString(value)
    ? JSON.stringify(value.slice(0, 60))
    : Object(value) === value
      ? `this ${typeof value}`
      : String(value);
  return new TwigError('INVALID_ARGUMENT', `${what} must be ${expected}, not ${given}.`);
}

export function checkArgument(what: string, value: unknown, [expected, holds]: Rule): void {
  if (!holds(value)) throw invalidArgument(what, expected, value);
}

export function checkOptions(options: unknown, rules: Rules): void {
  if (!isRecord(options)) throw invalidArgument('The options', 'an object', options);
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && Object.hasOwn(rules, name)) checkArgument(`The option ${name}`, value, rules[name]);
  }
}

/** A source in the forms that the store takes. */
type PlainSource = string | { name: string; content: string | Uint8Array | AsyncIterable<string | Uint8Array> };

export function toSources(sources: unknown): PlainSource[] {
  return (Array.isArray(sources) ? sources : [sources]).map(toSource);
}

function toSource(source: unknown): PlainSource {
  if (source instanceof URL && source.protocol === 'file:') return toSource(fileURLToPath(source));
  if (isString(source)) {
    checkArgument('A source', source, PATH);
    return source;
  }
  if (!isRecord(source) || !('content' in source))
    throw invalidArgument('A source', 'a path or { name, content }', source);
  const { name, content } = source as { name?: unknown; content: unknown };
  checkArgument('The name of a source', name, STRING);
  if (content instanceof ArrayBuffer) return { name: name as string, content: new Uint8Array(content) };
  if (isString(content) || Symbol.asyncIterator in Object(content) || Symbol.iterator in Object(content)) {
    return source as PlainSource;
  }
  throw invalidArgument('The content of a source', 'a string, bytes or a stream', content);
}
