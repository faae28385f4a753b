/** Inline functions, such as `function($x) { $x + 1 }`. */
import type { Binding, Expr } from '../ast.js';
import type { Parser } from '../parser.js';
import { isVisibility, parseAnnotations } from './annotations.js';
import { parseEnclosed, parseListUntil } from './expressions.js';
import { parseBinding, parseTypeDeclaration } from './types.js';

/** Leaves them in scope. */
export function parseParameters(p: Parser): Binding[] {
  const outer = p.scope;
  p.expect('(');
  const parameters = parseListUntil(p, ')', parseBinding);
  for (const parameter of parameters) {
    if (p.findLocal(parameter.name, outer)) p.report('XQST0039', 'Two parameters have this name.', parameter.offset);
    p.bind(parameter);
  }
  return parameters;
}

/** At its annotations, or at the keyword. */
export function parseInlineFunction(p: Parser): Expr {
  const offset = p.skip();
  if (parseAnnotations(p).some(isVisibility)) {
    p.report('XQST0125', 'An inline function is neither %public nor %private.', offset);
  }
  p.expectWord('function');
  const outer = p.scope;
  const parameters = parseParameters(p);
  const returns = parseTypeDeclaration(p);
  const body = parseEnclosed(p);
  p.scope = outer;
  return { kind: 'inline-function', offset, parameters, returns, body };
}
