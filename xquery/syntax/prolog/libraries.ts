/** Reads the library modules that a query imports. Each is read once, so imports may form a circle. */
import { TwigError } from '../../../errors.js';
import { CODEPOINT_COLLATION } from '../../operators/collation.js';
import type { ModuleText, ParseOptions } from '../module.js';
import { Parser } from '../parser.js';
import { FORBIDDEN_CHARACTER } from '../references.js';
import { parseDeclarations, type Declarations } from './declarations.js';
import { parseNamespace, parseSettings, parseVersion, type Import, type Settings } from './settings.js';

/** The query or a library, before its references are linked. */
export interface Unit {
  readonly p: Parser;
  /** The namespace of a library. */
  readonly uri: string | null;
  readonly settings: Settings;
  readonly declarations: Declarations;
}

/** A parser that has passed the version declaration. */
export function startParser(source: Parser['source'], options: ParseOptions, used?: boolean[]): Parser {
  const text = options.xpath1 || !source.text.includes('\r') ? source.text : source.text.replace(/\r\n?/g, '\n');
  const p = new Parser({ ...source, text }, options, used);
  const forbidden = text.search(FORBIDDEN_CHARACTER);
  if (forbidden >= 0) throw p.syntaxError('This is not a character of XML 1.0. Remove it.', source.start + forbidden);
  p.takeRaw('\uFEFF');
  parseVersion(p);
  return p;
}

export function atModuleDeclaration(p: Parser): boolean {
  return p.word() === 'module' && p.secondWord() === 'namespace';
}

/** The query, and then all its libraries. */
export function withLibraries(main: Unit): Unit[] {
  const units = [main];
  for (const { p, settings } of units) {
    for (const wanted of settings.imports) {
      // A fault in the import itself says more than a module that is missing.
      p.throwIfFaulty();
      for (const found of findTexts(p, wanted, main.p.options)) {
        let library = units.find((unit) => unit.p.source.name === found.name);
        if (!library) units.push((library = parseLibrary(found, units)));
        if (library.uri === wanted.uri) continue;
        library.p.throwIfFaulty();
        const message = `The module ${found.name} has the namespace "${library.uri}", not "${wanted.uri}".`;
        throw p.error('XQST0059', message, wanted.offset);
      }
    }
  }
  return units;
}

function findTexts(
  p: Parser,
  { uri, locations, offset }: Import,
  { findModules }: ParseOptions,
): readonly ModuleText[] {
  let found: readonly ModuleText[];
  try {
    found = findModules?.(uri, locations, p.source.name) ?? [];
  } catch (error) {
    throw error instanceof TwigError ? p.error(error.code, error.message, offset) : error;
  }
  if (found.length > 0) return found;
  const advice = 'The command finds one by `at "file"`, and the library in the option "modules".';
  throw p.error('XQST0059', `There is no module with the namespace "${uri}". ${advice}`, offset);
}

function parseLibrary({ name, text }: ModuleText, earlier: readonly Unit[]): Unit {
  const [main] = earlier;
  // The prefixes and variables that the caller gives are for the query alone.
  const { xpath1, ignoreNamespaces, baseUri, functions } = main.p.options;
  const start = earlier[earlier.length - 1].p.text.length + 1;
  const p = startParser({ name, text, start }, { xpath1, ignoreNamespaces, baseUri, functions }, main.p.used);
  if (!atModuleDeclaration(p)) {
    throw p.error('XQST0059', 'A library module begins with: module namespace prefix = "uri";');
  }
  const prefixes = new Set<string>();
  const offset = p.position;
  p.passWord();
  p.passWord();
  const uri = parseNamespace(p, prefixes);
  if (uri === '') p.report('XQST0088', 'The namespace of a module cannot be empty.', offset);
  p.expect(';');
  const settings = parseSettings(p, prefixes);
  const declarations = parseDeclarations(p, uri);
  if (p.peek() !== '') throw p.expected('a declaration, since a library module has no body');
  if (
    (settings.defaultCollation ?? CODEPOINT_COLLATION.uri) !==
    (main.settings.defaultCollation ?? CODEPOINT_COLLATION.uri)
  ) {
    const advice = 'Declare the same one in the query and its modules, or name the collation where it is used.';
    throw p.refusal('Modules with a default collation other than the query’s', advice, offset);
  }
  return { p, uri, settings, declarations };
}
