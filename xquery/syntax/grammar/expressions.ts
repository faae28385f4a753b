/** The top of the expression grammar: sequences, and the choice among the forms that begin with a keyword. */
import type { Expr } from '../ast.js';
import type { Parser } from '../parser.js';
import { parseIf, parseQuantified, parseSwitch, parseTry, parseTypeswitch } from './branches.js';
import { atWindowClause, parseFlwor } from './flwor.js';
import { emptySequence } from './literals.js';
import { parseOperators } from './operators.js';
import { parseUpdate } from './updates.js';

export function parseExpr(p: Parser): Expr {
  const first = parseSingle(p);
  if (!p.take(',')) return first;
  return { kind: 'sequence', offset: first.offset, items: [first, ...parseCommaList(p, parseSingle)] };
}

export function parseCommaList<Entry>(p: Parser, parseEntry: (p: Parser) => Entry): Entry[] {
  const entries = [parseEntry(p)];
  while (p.take(',')) entries.push(parseEntry(p));
  return entries;
}

/** Entries up to and including `close`, perhaps none. */
export function parseListUntil<Entry>(p: Parser, close: string, parseEntry: (p: Parser) => Entry): Entry[] {
  if (p.take(close)) return [];
  const entries = parseCommaList(p, parseEntry);
  if (!p.take(close)) throw p.expected(`"," or "${close}"`);
  return entries;
}

/** An expression between two brackets, which is `()` if they are empty. */
export function parseEnclosed(p: Parser, open = '{', close = '}'): Expr {
  const offset = p.skip();
  p.expect(open);
  return p.take(close) ? emptySequence(offset) : parseUntil(p, close);
}

export function parseUntil(p: Parser, close: string): Expr {
  const expr = parseExpr(p);
  if (!p.take(close)) throw p.expected(`an operator or "${close}"`);
  return expr;
}

export function parseSingle(p: Parser): Expr {
  p.enter();
  const expr = parseKeywordForm(p) ?? parseOperators(p);
  p.leave();
  return expr;
}

function parseKeywordForm(p: Parser): Expr | null {
  switch (p.word()) {
    case 'for':
    case 'let':
      return p.peekAfterWord() === '$' || atWindowClause(p) ? parseFlwor(p) : null;
    case 'some':
    case 'every':
      return p.peekAfterWord() === '$' ? parseQuantified(p) : null;
    case 'if':
      return p.peekAfterWord() === '(' ? parseIf(p) : null;
    case 'switch':
      return p.peekAfterWord() === '(' ? parseSwitch(p) : null;
    case 'typeswitch':
      return p.peekAfterWord() === '(' ? parseTypeswitch(p) : null;
    case 'try':
      return p.peekAfterWord() === '{' ? parseTry(p) : null;
    case 'insert':
    case 'delete':
    case 'replace':
    case 'rename':
    case 'copy':
      return parseUpdate(p);
    default:
      return null;
  }
}
