/**
 * The options of each call. One that is `undefined` counts as absent, and a wrong value is refused. An unknown name is
 * only warned of, since a program may pass on an object that has more in it.
 */
import {
  FILE_FORMATS,
  MIXED_FORMATS,
  OUTPUT_FORMATS,
  PLAN_FORMATS,
  SUMMARY_FORMATS,
  TABLE_FORMATS,
} from '../basics/formats.js';
import { TwigError } from '../errors.js';
import { nearest } from '../summary/guidance/spelling.js';
import {
  checkArgument,
  invalidArgument,
  isRecord,
  isString,
  isStrings,
  NAMES,
  LOCAL_PATH,
  STRING,
  type Rule,
  PATH,
} from './arguments.js';

export const oneOf = (values: readonly string[]): Rule => [
  `one of ${values.join(', ')}`,
  (value) => values.includes(value as string),
];
const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
const AMOUNT: Rule = ['a number from 0', (value) => typeof value === 'number' && value >= 0];
const COUNT: Rule = ['a whole number from 0', (value) => AMOUNT[1](value) && Math.floor(value as number) === value];
const SIGNAL: Rule = ['an AbortSignal', (value) => isRecord(value) && 'aborted' in value];
const COLUMNS: Rule = [
  'an object or a Map with an expression for each of one or more names',
  (value) => {
    const entries = value instanceof Map ? [...value] : isRecord(value) ? Object.entries(value) : [];
    return entries.length > 0 && entries.every(isStrings);
  },
];

const ONLY_QUERY: Rule = [
  'an object with the text of a query, and perhaps arrays of columns and variable names',
  (value) => {
    const {
      text,
      columns = [],
      addColumns = [],
      pivot = [],
      variables = [],
    } = (isRecord(value) ? value : {}) as Record<string, unknown>;
    return isString(text) && [columns, addColumns, pivot, variables].every(isStrings);
  },
];

const THREADS: Rule = [
  'a whole number from 1 to 256',
  (value) => COUNT[1](value) && (value as number) >= 1 && (value as number) <= 256,
];
const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];

const PARTITIONS: Rule = [
  'a whole number from 1 to 65536',
  (value) => COUNT[1](value) && (value as number) >= 1 && (value as number) <= 65536,
];

const JSON_STYLE = { types: BOOLEAN, mixed: oneOf(MIXED_FORMATS) };

const QUERY = {
  ...JSON_STYLE,
  threads: THREADS,
  onQueryProgress: FUNCTION,
  document: ['a name or null', (value) => value === null || isString(value)],
  context: ['an item of an earlier result', isRecord],
  variables: ['an object with a value for each name', isRecord],
  namespaces: ['an object with a URI for each prefix', (value) => isRecord(value) && isStrings(Object.values(value))],
  modules: [
    'an object with the text of a module, or an array of texts, for each namespace',
    (value) => isRecord(value) && Object.values(value).every(NAMES[1]),
  ],
  moduleRoot: LOCAL_PATH,
  functions: [
    'an object with a function for each name',
    (value) => isRecord(value) && Object.values(value).every(FUNCTION[1]),
  ],
  ignoreNamespaces: BOOLEAN,
  withAncestors: BOOLEAN,
  xpath1: BOOLEAN,
  baseUri: STRING,
  resources: [
    'an object with a string or bytes for each name',
    (value) => isRecord(value) && Object.values(value).every((each) => isString(each) || each instanceof Uint8Array),
  ],
  limit: COUNT,
  memoryBudget: AMOUNT,
  optimize: BOOLEAN,
  disable: ['an array of names', isStrings],
  reconstruct: oneOf(['reconstruct', 'sorted-outer-union']),
  signal: SIGNAL,
  timeout: AMOUNT,
  breakOnSigint: BOOLEAN,
} satisfies Record<string, Rule>;

/** Only whether it is right is told, and never the value, which may hold a password. */
export const QUEUE: Rule = [
  'an address such as redis://host:6379',
  (value) => {
    if (isString(value) && /^rediss?:\/\/[^/]/.test(value) && URL.canParse(value)) return true;
    throw new TwigError('INVALID_ARGUMENT', 'The queue must be an address such as redis://host:6379.');
  },
];

const OPEN = { queue: QUEUE, readOnly: BOOLEAN, create: BOOLEAN, cacheSize: AMOUNT, lockTimeout: AMOUNT };

const READ_XML = {
  name: STRING,
  include: NAMES,
  threads: THREADS,
  parser: oneOf(['auto', 'fast', 'sax']),
  repair: BOOLEAN,
  encoding: STRING,
  dtd: LOCAL_PATH,
  entityRoot: LOCAL_PATH,
  xinclude: BOOLEAN,
  stripWhitespace: BOOLEAN,
  // Not part of the public API: tests use it to get many segments from little XML.
  chunkSize: AMOUNT,
  onProgress: FUNCTION,
  signal: SIGNAL,
} satisfies Record<string, Rule>;

const LOAD = { ...READ_XML, replace: BOOLEAN, skipBad: BOOLEAN };

/** By the call, as a warning names it. */
const RULES = {
  'open()': OPEN,
  'open() in memory': { ...OPEN, memoryBudget: AMOUNT },
  'load()': LOAD,
  'load() in memory': { ...LOAD, onlyFor: ONLY_QUERY },
  'checkXml()': READ_XML,
  'remove()': { signal: SIGNAL },
  'compact()': { signal: SIGNAL, grace: AMOUNT },
  'copy()': { signal: SIGNAL, layout: oneOf(['objects']) },
  'startWorker()': { queue: QUEUE, threads: THREADS, allow: ['an array of places', isStrings], onFailure: FUNCTION },
  'query()': QUERY,
  'the top-level query()': { ...LOAD, ...QUERY },
  'update()': { ...QUERY, chunkSize: LOAD.chunkSize },
  'edit()': { ...LOAD, ...QUERY },
  'hints()': QUERY,
  'explain()': { ...QUERY, analyze: BOOLEAN },
  'renderPlan()': { ...QUERY, analyze: BOOLEAN, format: oneOf(PLAN_FORMATS) },
  'table()': { ...QUERY, columns: COLUMNS, addColumns: COLUMNS, pivot: NAMES, trim: BOOLEAN },
  'tables()': {
    to: PATH,
    format: oneOf(FILE_FORMATS),
    replace: BOOLEAN,
    layout: oneOf(['linked', 'nodes']),
    partitions: PARTITIONS,
    formulaGuard: BOOLEAN,
    onQueryProgress: FUNCTION,
    signal: SIGNAL,
    timeout: AMOUNT,
  },
  'sql()': { namespaces: QUERY.namespaces, ignoreNamespaces: BOOLEAN, partitions: BOOLEAN },
  'summary()': { path: STRING, depth: COUNT, stats: BOOLEAN, signal: SIGNAL, timeout: AMOUNT },
  'renderSummary()': {
    ...QUERY,
    format: oneOf(SUMMARY_FORMATS),
    path: STRING,
    depth: COUNT,
    stats: BOOLEAN,
    query: STRING,
    color: BOOLEAN,
    title: STRING,
  },
  "a result's text() or stream()": { format: oneOf(OUTPUT_FORMATS), indent: BOOLEAN, ...JSON_STYLE },
  "a result's values()": JSON_STYLE,
  "a table's text() or stream()": {
    ...JSON_STYLE,
    format: oneOf(TABLE_FORMATS),
    formulaGuard: BOOLEAN,
    separator: STRING,
    delimiter: STRING,
    bom: BOOLEAN,
    width: ['a whole number from 10', (value) => COUNT[1](value) && (value as number) >= 10],
    trim: BOOLEAN,
  },
} satisfies Record<string, Record<string, Rule>>;

export type Call = keyof typeof RULES;

/** As other databases and the command spell them. */
const SPELLINGS = new Map([
  ['readonly', 'readOnly'],
  ['doc', 'document'],
  ['addColumn', 'addColumns'],
]);

const warned = new Set<string>();

/** Checks the options, and returns them with each under its main spelling. */
export function readOptions<Options extends object>(call: Call, given: Options): Options {
  if (!isRecord(given)) throw invalidArgument('The options', 'an object', given);
  const rules: Readonly<Record<string, Rule>> = RULES[call];
  let options = given;
  for (const [spelling, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const name = SPELLINGS.get(spelling) ?? spelling;
    if (!Object.hasOwn(rules, name)) {
      warnOnce(`${call} has no option "${spelling}", and ignores it. ${adviceOn(spelling, Object.keys(rules))}`);
      continue;
    }
    const mainValue = (given as Record<string, unknown>)[name];
    if (name !== spelling && mainValue !== undefined) {
      if (mainValue !== value)
        warnOnce(`${call} was given both "${name}" and "${spelling}", and ignores "${spelling}".`);
      continue;
    }
    checkArgument(`The option ${spelling}`, value, rules[name]);
    if (name !== spelling) options = { ...options, [name]: value };
  }
  return options;
}

/** Those of the options that `call` has. */
export function optionsOf<Options extends object>(call: Call, given: Options): Options {
  const isKnown = ([spelling]: [string, unknown]): boolean =>
    Object.hasOwn(RULES[call], SPELLINGS.get(spelling) ?? spelling);
  return Object.fromEntries(Object.entries(given).filter(isKnown)) as Options;
}

function adviceOn(unknown: string, names: readonly string[]): string {
  const start = unknown.slice(0, 3).toLowerCase();
  const meant = nearest(unknown, names)[0] ?? names.find((name) => name.startsWith(start));
  if (meant) return `The nearest is "${meant}".`;
  const owners = (Object.keys(RULES) as Call[]).filter((call) => Object.hasOwn(RULES[call], unknown));
  return owners.length > 0 ? `It is an option of ${owners.join(', ')}.` : `It has: ${names.join(', ')}.`;
}

function warnOnce(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  process.emitWarning(`twigdb: ${message}`, { code: 'TWIGDB_UNKNOWN_OPTION' });
}
