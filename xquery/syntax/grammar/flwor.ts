/** FLWOR expressions. */
import { findCollation } from '../../operators/collation.js';
import { lexicalQName } from '../../types/lexical.js';
import type { Binding, Clause, Expr, GroupKey, OrderKey, Rebinding } from '../ast.js';
import { MAX_DEPTH, tooDeep } from '../depth.js';
import { parseVariableName } from '../names.js';
import { sameName, type Parser, type Scope } from '../parser.js';
import { callBuiltIn } from './calls.js';
import { parseCommaList, parseSingle } from './expressions.js';
import { parseUriLiteral } from './literals.js';
import { parseBinding } from './types.js';
import { parseWindow } from './windows.js';

export function atWindowClause(p: Parser): boolean {
  return p.word() === 'for' && ['tumbling', 'sliding'].includes(p.secondWord());
}

export function parseFlwor(p: Parser): Expr {
  const offset = p.skip();
  const outer = p.scope;
  const clauses: Clause[] = [];
  while (!p.takeWord('return')) {
    for (const clause of parseClause(p, outer)) clauses.push(clause);
    if (clauses.length > MAX_DEPTH) throw tooDeep(p, p.position);
  }
  const result = parseSingle(p);
  p.scope = outer;
  dropUnusedRebindings(p, clauses);
  return { kind: 'flwor', offset, clauses, result };
}

/** `outer` is the scope around the FLWOR. */
function parseClause(p: Parser, outer: Scope | null): Clause[] {
  const offset = p.skip();
  if (atWindowClause(p)) return [parseWindow(p)];
  switch (p.passWord()) {
    case 'for':
      return parseCommaList(p, parseFor);
    case 'let':
      return parseCommaList(p, parseLet);
    case 'where':
      return [{ kind: 'where', offset, condition: parseSingle(p) }];
    case 'count':
      return [{ kind: 'count', offset, binding: p.bind(parseUntypedBinding(p)) }];
    case 'stable':
      p.expectWord('order');
      return [parseOrderBy(p, offset)];
    case 'order':
      return [parseOrderBy(p, offset)];
    case 'group':
      return parseGroupBy(p, outer, offset);
    default:
      p.position = offset;
      throw p.expected('"return" or another clause');
  }
}

export function parseUntypedBinding(p: Parser): Binding {
  const offset = p.skip();
  return p.newBinding(parseVariableName(p), null, offset);
}

function parseFor(p: Parser): Clause {
  const binding = parseBinding(p);
  const allowingEmpty = p.takeWord('allowing');
  if (allowingEmpty) p.expectWord('empty');
  const position = p.takeWord('at') ? parseUntypedBinding(p) : null;
  if (position && sameName(position.name, binding.name)) {
    p.report('XQST0089', 'The positional variable needs a name of its own.', position.offset);
  }
  p.expectWord('in');
  const source = parseSingle(p);
  p.bind(binding);
  if (position) p.bind(position);
  return { kind: 'for', offset: binding.offset, binding, position, allowingEmpty, source };
}

function parseLet(p: Parser): Clause {
  const binding = parseBinding(p);
  p.expect(':=');
  const value = parseSingle(p);
  return { kind: 'let', offset: binding.offset, binding: p.bind(binding), value };
}

function parseOrderBy(p: Parser, offset: number): Clause {
  p.expectWord('by');
  return { kind: 'order-by', offset, keys: parseCommaList(p, parseOrderKey) };
}

function parseOrderKey(p: Parser): OrderKey {
  const value = parseSingle(p);
  const descending = !p.takeWord('ascending') && p.takeWord('descending');
  const emptyGreatest = p.takeWord('empty') ? p.expectWord('greatest', 'least') === 'greatest' : p.emptyGreatest;
  return { value, descending, emptyGreatest, collation: parseOptionalCollation(p) };
}

function parseOptionalCollation(p: Parser): string | null {
  return p.takeWord('collation') ? parseCollation(p, 'XQST0076') : null;
}

/** The absolute URI of a known collation. Any other is reported under `code`. */
export function parseCollation(p: Parser, code: string): string | null {
  const offset = p.skip();
  const uri = parseUriLiteral(p);
  const collation = findCollation(uri, p.baseUri);
  if (!collation) p.report(code, `The collation "${uri}" is unknown.`, offset);
  return collation?.uri ?? null;
}

function parseGroupBy(p: Parser, outer: Scope | null, offset: number): Clause[] {
  p.expectWord('by');
  const clauses: Clause[] = [];
  const specs = parseCommaList(p, () => {
    const binding = parseBinding(p);
    if (binding.type || p.at(':=')) {
      p.expect(':=');
      const value = callBuiltIn(p, 'data', [parseSingle(p)], binding.offset);
      clauses.push({ kind: 'let', offset: binding.offset, binding: p.bind(binding), value });
    }
    return { binding, collation: parseOptionalCollation(p) };
  });
  const keys: GroupKey[] = [];
  for (const { binding, collation } of specs) {
    const from = p.findLocal(binding.name, outer);
    if (from) keys.push({ ...rebind(p, from), collation });
    else p.report('XQST0094', `This FLWOR binds no $${lexicalQName(binding.name)} to group by.`, binding.offset);
  }
  const rebound: Rebinding[] = [];
  for (let scope = p.scope; scope && scope !== outer; scope = scope.outer) {
    const { binding } = scope;
    if (!keys.some(({ from }) => from === binding.id)) rebound.push(rebind(p, binding));
  }
  p.scope = outer;
  for (const { to } of [...rebound.reverse(), ...keys]) p.bind(to);
  return [...clauses, { kind: 'group-by', offset, keys, rebound }];
}

function rebind(p: Parser, from: Binding): Rebinding {
  return { from: from.id, to: p.newBinding(from.name, null, from.offset) };
}

/** From the last clause backwards, since one grouping's uses decide what the one before must keep. */
function dropUnusedRebindings(p: Parser, clauses: Clause[]): void {
  for (let i = clauses.length - 1; i >= 0; i--) {
    const clause = clauses[i];
    if (clause.kind !== 'group-by') continue;
    const rebound = clause.rebound.filter(({ to }) => p.used[to.id]);
    for (const { from } of [...rebound, ...clause.keys]) p.used[from] = true;
    clauses[i] = { ...clause, rebound };
  }
}
