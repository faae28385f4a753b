/** Window clauses. */
import type { Binding, Clause, WindowEdge } from '../ast.js';
import { sameName, type Parser } from '../parser.js';
import { parseSingle } from './expressions.js';
import { parseUntypedBinding } from './flwor.js';
import { parseBinding } from './types.js';

/** At the `for`. */
export function parseWindow(p: Parser): Clause {
  const offset = p.skip();
  p.passWord();
  const sliding = p.passWord() === 'sliding';
  p.expectWord('window');
  const binding = parseBinding(p);
  p.expectWord('in');
  const source = parseSingle(p);
  const start = parseEdge(p, 'start');
  const onlyEnd = p.takeWord('only');
  const end = sliding || onlyEnd || p.word() === 'end' ? parseEdge(p, 'end') : null;
  const all = [binding, ...start.bindings, ...(end?.bindings ?? [])].filter((each) => each !== null);
  const repeated = all.find((each, i) => all.slice(0, i).some((earlier) => sameName(earlier.name, each.name)));
  if (repeated) p.report('XQST0103', 'Each variable of a window needs a name of its own.', repeated.offset);
  return { kind: 'window', offset, binding: p.bind(binding), sliding, source, start, end, onlyEnd };
}

function parseEdge(p: Parser, keyword: 'start' | 'end'): WindowEdge {
  p.expectWord(keyword);
  const bindIf = (isThere: boolean): Binding | null => (isThere ? p.bind(parseUntypedBinding(p)) : null);
  const bindings = [bindIf(p.at('$')), ...['at', 'previous', 'next'].map((word) => bindIf(p.takeWord(word)))];
  p.expectWord('when');
  return { bindings, condition: parseSingle(p) };
}
