/** String constructors, which become calls of `concat`. Their text knows no references and no comments. */
import type { Expr } from '../ast.js';
import type { Parser } from '../parser.js';
import { callBuiltIn } from './calls.js';
import { parseEnclosed } from './expressions.js';
import { stringLiteral } from './literals.js';

const END_OF_TEXT = /`\{|\]``/g;

/** At the opening backticks. */
export function parseStringConstructor(p: Parser): Expr {
  const offset = p.position;
  p.position += '``['.length;
  const parts: Expr[] = [];
  for (;;) {
    END_OF_TEXT.lastIndex = p.position;
    const end = END_OF_TEXT.exec(p.text);
    if (!end) throw p.incomplete('This string constructor is never closed. Expected "]``".', offset);
    parts.push(stringLiteral(p.text.slice(p.position, end.index), p.position));
    p.position = end.index;
    if (p.takeRaw(']``')) return parts.length === 1 ? parts[0] : callBuiltIn(p, 'concat', parts, offset);
    p.position++;
    const value = parseEnclosed(p);
    if (!p.takeRaw('`')) throw p.expected('"`" after the "}"');
    parts.push(callBuiltIn(p, 'string-join', [value, stringLiteral(' ', end.index)], end.index));
  }
}
