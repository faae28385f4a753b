/** The first part of the prolog: the version, namespaces, and the setters that shape the static context. */
import { TwigError } from '../../../errors.js';
import { checkDecimalFormat } from '../../functions/decimal-format.js';
import { isForbiddenBinding } from '../../trees/names.js';
import { resolveUri } from '../../types/uri.js';
import { parseCommaList } from '../grammar/expressions.js';
import { parseCollation } from '../grammar/flwor.js';
import { parseString, parseUriLiteral } from '../grammar/literals.js';
import { parseName } from '../names.js';
import type { Parser } from '../parser.js';

export interface Import {
  readonly uri: string;
  readonly locations: readonly string[];
  readonly offset: number;
}

export interface Settings {
  readonly imports: Import[];
  defaultCollation: string | null;

  readonly decimalFormats: Map<string, Readonly<Record<string, string>>>;
}

/** By the word after `declare` or `declare default`: the error for declaring the same thing twice. */
const REPEATED = new Map([
  ['boundary-space', 'XQST0068'],
  ['base-uri', 'XQST0032'],
  ['construction', 'XQST0067'],
  ['ordering', 'XQST0065'],
  ['revalidation', 'XUST0003'],
  ['copy-namespaces', 'XQST0055'],
  ['collation', 'XQST0038'],
  ['order', 'XQST0069'],
  ['element', 'XQST0066'],
  ['function', 'XQST0066'],
]);

const SETTERS = [
  'default',
  'namespace',
  'boundary-space',
  'base-uri',
  'construction',
  'ordering',
  'revalidation',
  'copy-namespaces',
  'decimal-format',
];

const DECIMAL_PROPERTIES = [
  'decimal-separator',
  'grouping-separator',
  'exponent-separator',
  'pattern-separator',
  'infinity',
  'NaN',
  'minus-sign',
  'percent',
  'per-mille',
  'zero-digit',
  'digit',
];

export function atSetter(p: Parser): boolean {
  return p.word() === 'declare' && SETTERS.includes(p.secondWord());
}

export function atImport(p: Parser): boolean {
  return p.word() === 'import' && ['module', 'schema'].includes(p.secondWord());
}

/** `seen` holds what may be declared only once: settings by their word, and prefixes with a colon. */
export function parseSettings(p: Parser, seen = new Set<string>()): Settings {
  const settings: Settings = {
    imports: [],
    defaultCollation: null,

    decimalFormats: new Map(),
  };
  while (atSetter(p) || atImport(p)) {
    if (atImport(p)) {
      parseImport(p, settings.imports, seen);
      continue;
    }
    const offset = p.position;
    p.passWord();
    const isDefault = p.takeWord('default');
    const word = isDefault ? p.expectWord('element', 'function', 'collation', 'order', 'decimal-format') : p.passWord();
    if (seen.has(word)) p.report(REPEATED.get(word)!, `The prolog declares this "${word}" setting twice.`, offset);
    if (REPEATED.has(word)) seen.add(word);
    if (word === 'namespace') parseNamespace(p, seen);
    else if (word === 'decimal-format') parseDecimalFormat(p, settings, offset, isDefault);
    else parseSetter(p, word, settings);
    p.expect(';');
  }
  return settings;
}

export function parseVersion(p: Parser): void {
  if (p.word() !== 'xquery' || !['version', 'encoding'].includes(p.secondWord())) return;
  const offset = p.position;
  p.passWord();
  const version = p.takeWord('version') ? parseString(p) : '3.1';
  if (!['1.0', '3.0', '3.1'].includes(version)) {
    p.report('XQST0031', `XQuery version "${version}" is not supported. Declare 1.0, 3.0 or 3.1.`, offset);
  }
  if (p.takeWord('encoding') && !/^[A-Za-z][\w.-]*$/.test(parseString(p))) {
    p.report('XQST0087', 'The name of the encoding is not valid.', offset);
  }
  p.expect(';');
}

/** That of a schema is read as far as its URI, so that a fault in it gets its own code. */
function parseImport(p: Parser, imports: Import[], seen: Set<string>): void {
  const offset = p.position;
  p.passWord();
  const isModule = p.passWord() === 'module';
  const hasPrefix = p.takeWord('namespace');
  if (!hasPrefix && !isModule && p.takeWord('default')) for (const word of ['element', 'namespace']) p.expectWord(word);
  const uri = hasPrefix ? parseNamespace(p, seen) : parseBindableUri(p, '');
  if (uri === '' && (isModule || hasPrefix)) {
    p.report(isModule ? 'XQST0088' : 'XQST0057', 'The namespace of this import cannot be empty.', offset);
  }
  if (!isModule) {
    p.throwIfFaulty();
    throw p.refusal('Schema imports', 'All nodes are untyped: cast their values instead.', offset, 'XQST0009');
  }
  if (imports.some((each) => each.uri === uri)) p.report('XQST0047', `The module "${uri}" is imported twice.`, offset);
  imports.push({ uri, locations: p.takeWord('at') ? parseCommaList(p, parseUriLiteral) : [], offset });
  p.expect(';');
}

function parseSetter(p: Parser, word: string, settings: Settings): void {
  switch (word) {
    case 'boundary-space':
      p.preserveBoundarySpace = p.expectWord('preserve', 'strip') === 'preserve';
      break;
    case 'base-uri': {
      const uri = parseUriLiteral(p);
      p.baseUri = p.baseUri === null ? uri : resolveUri(uri, p.baseUri);
      break;
    }
    // These two change nothing: every node is untyped, and every result is ordered.
    case 'construction':
      p.expectWord('preserve', 'strip');
      break;
    case 'ordering':
      p.expectWord('ordered', 'unordered');
      break;
    case 'revalidation':
      if (p.expectWord('skip', 'strict', 'lax') === 'skip') break;
      p.report('XUST0026', 'There are no schemas to validate against. Declare "skip".', p.position);
      break;
    case 'copy-namespaces': {
      const preserve = p.expectWord('preserve', 'no-preserve') === 'preserve';
      p.expect(',');
      const inherit = p.expectWord('inherit', 'no-inherit') === 'inherit';
      p.copyMode = { preserve, inherit };
      break;
    }
    case 'collation':
      settings.defaultCollation = parseCollation(p, 'XQST0038');
      break;
    case 'order':
      p.expectWord('empty');
      p.emptyGreatest = p.expectWord('greatest', 'least') === 'greatest';
      break;
    default: {
      p.expectWord('namespace');
      const uri = parseBindableUri(p, '');
      if (word === 'function') p.functionNamespace = uri;
      else p.namespaces = p.namespaces.withProlog('', uri);
    }
  }
}

function parseBindableUri(p: Parser, prefix: string): string {
  const offset = p.skip();
  const uri = parseUriLiteral(p);
  if (prefix === 'xml' || isForbiddenBinding(prefix, uri)) {
    p.report('XQST0070', 'The prefixes xml and xmlns, and their namespaces, cannot be declared.', offset);
  }
  return uri;
}

/** `prefix = "uri"`. Binds the prefix, and returns the URI. */
export function parseNamespace(p: Parser, seen: Set<string>): string {
  const offset = p.skip();
  const prefix = p.expectNcName('a prefix');
  if (seen.has(`${prefix}:`)) p.report('XQST0033', `The prefix "${prefix}" is declared twice.`, offset);
  seen.add(`${prefix}:`);
  p.expect('=');
  const uri = parseBindableUri(p, prefix);
  p.namespaces = p.namespaces.withProlog(prefix, uri);
  return uri;
}

function parseDecimalFormat(p: Parser, { decimalFormats }: Settings, offset: number, isDefault: boolean): void {
  const name = isDefault ? null : parseName(p, 'other', 'the name of the format');
  const key = name ? `Q{${name.uri}}${name.local}` : '';
  if (decimalFormats.has(key)) p.report('XQST0111', 'This decimal format is declared twice.', offset);
  const properties: Record<string, string> = {};
  while (!p.at(';')) {
    const property = p.expectWordAmong(DECIMAL_PROPERTIES);
    if (property in properties) p.report('XQST0114', `The property "${property}" is given twice.`, offset);
    p.expect('=');
    properties[property] = parseString(p);
  }
  decimalFormats.set(key, properties);
  try {
    checkDecimalFormat(properties);
  } catch (error) {
    if (!(error instanceof TwigError)) throw error;
    p.report(error.code, error.message, offset);
  }
}
