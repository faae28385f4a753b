/** The parser's entry: one pass of recursive descent reads each text and does the static analysis on the way. */
import { checkDepth } from './depth.js';
import { parseExpr } from './grammar/expressions.js';
import type { Module, ContextItemDeclaration, ParseOptions, QueryModule } from './module.js';
import { parseDeclarations } from './prolog/declarations.js';
import { atModuleDeclaration, startParser, withLibraries, type Unit } from './prolog/libraries.js';
import { link } from './prolog/link.js';
import { parseSettings } from './prolog/settings.js';
import { checkDeclarations, UpdateChecker } from './updating.js';

/** Throws a `TwigError` with the W3C's code and the place, for any syntax error or static error. */
export function parseQuery(source: string, options: ParseOptions = {}): QueryModule {
  const p = startParser({ name: null, text: source, start: 0 }, options);
  if (atModuleDeclaration(p)) {
    throw p.syntaxError('This is a library module, which has no body to run. Import it in a query.');
  }
  const settings = parseSettings(p);
  const declarations = parseDeclarations(p);
  const body = parseExpr(p);
  if (p.peek() !== '') throw p.expected('an operator or the end of the query');

  const main: Unit = { p, uri: null, settings, declarations };
  const units = withLibraries(main);
  const { variables, functions, visibleFunctions, callsHost } = link(units);
  for (const unit of units) unit.p.throwIfFaulty();
  checkDepth(body, p);
  for (const { p: scanner, declarations: own } of units) {
    const roots = [
      own.contextItem?.value,
      ...own.variables.map(({ value }) => value),
      ...own.functions.map((f) => f.body),
    ];
    for (const root of roots) if (root) checkDepth(root, scanner);
  }

  const hasUpdates = units.some((unit) => unit.p.hasUpdates);
  if (hasUpdates) for (const unit of units) checkDeclarations(unit.p, unit.declarations, functions);
  const updating = hasUpdates && new UpdateChecker(p, functions).categoryOf(body) === 'updating';

  const [own, ...libraries] = units.map((unit, i) => moduleOf(unit, visibleFunctions[i]));
  return {
    ...own,
    libraries: libraries.map((library, i) => ({ ...library, name: library.name!, uri: units[i + 1].uri! })),
    callsHost,
    body,
    updating,
    variables,
    functions,
    contextItem: contextItemOf(units),
    variableCount: p.used.length,
    xpath1: p.xpath1,
    defaultCollation: settings.defaultCollation,
    output: declarations.output,
  };
}

function moduleOf({ p, settings }: Unit, visibleFunctions: readonly number[]): Module {
  const { decimalFormats } = settings;
  return {
    ...p.source,
    visibleFunctions,
    baseUri: p.baseUri,
    copyMode: p.copyMode,
    decimalFormats,
    namespaces: p.namespaces.resolve,
  };
}

/** A library can only demand a type of it. */
function contextItemOf(units: readonly Unit[]): ContextItemDeclaration | null {
  const all = units.flatMap(({ declarations }) => declarations.contextItem ?? []);
  return all.length === 0 ? null : { ...all[0], types: all.flatMap(({ types }) => types) };
}
