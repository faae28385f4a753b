/** The parser's entry: one pass of recursive descent reads the text and does the static analysis on the way. */
import { parseDeclarations } from './prolog/declarations.js';
import { checkDepth } from './depth.js';
import { parseExpr } from './grammar/expressions.js';
import { link } from './prolog/link.js';
import type { ParseOptions, QueryModule } from './module.js';
import { Parser } from './parser.js';
import { parseSettings } from './prolog/settings.js';
import { FORBIDDEN_CHARACTER } from './references.js';

/** Throws a `TwigError` with the W3C's code and the place, for any syntax error or static error. */
export function parseQuery(source: string, options: ParseOptions = {}): QueryModule {
  const text = options.xpath1 || !source.includes('\r') ? source : source.replace(/\r\n?/g, '\n');
  const p = new Parser(text, options);
  const forbidden = text.search(FORBIDDEN_CHARACTER);
  if (forbidden >= 0) throw p.syntaxError('This is not a character of XML 1.0. Remove it.', forbidden);
  p.takeRaw('\uFEFF');

  const { defaultCollation, copyMode, decimalFormats } = parseSettings(p);
  const declarations = parseDeclarations(p);
  const body = parseExpr(p);
  if (p.peek() !== '') throw p.expected('an operator or the end of the query');
  link(p, declarations);
  p.throwIfFaulty();

  const { variables, functions, contextItem } = declarations;
  const roots = [body, contextItem?.value, ...variables.map(({ value }) => value), ...functions.map((f) => f.body)];
  for (const root of roots) if (root) checkDepth(root, text);
  const { variableCount, xpath1, baseUri } = p;
  return {
    text,
    body,
    variables,
    functions,
    contextItem,
    variableCount,
    xpath1,
    baseUri,
    defaultCollation,
    copyMode,
    decimalFormats,
    output: declarations.output,
    namespaces: p.namespaces.resolve,
  };
}
