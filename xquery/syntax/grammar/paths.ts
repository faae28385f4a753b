/** Paths, steps, and what may follow a primary expression: predicates, lookups and arguments. */
import { ATTRIBUTE, ELEMENT, NAMESPACE } from '../../../xml/node-kind.js';
import type { Axis, NodeTest } from '../../model/node-test.js';
import type { AxisStep, Expr } from '../ast.js';
import { parseArguments } from './calls.js';
import { parseUntil } from './expressions.js';
import { ANY_NODE, atKindTest, parseKindTest } from './kind-tests.js';
import { parseNamePattern } from '../names.js';
import type { Parser } from '../parser.js';
import { parseLookup, parsePrimary } from './primaries.js';
import type { Scanner } from '../scanner.js';

const AXES: ReadonlySet<string> = new Set<Axis>([
  'child',
  'descendant',
  'descendant-or-self',
  'attribute',
  'namespace',
  'self',
  'parent',
  'ancestor',
  'ancestor-or-self',
  'following',
  'following-sibling',
  'preceding',
  'preceding-sibling',
]);

export function parsePath(p: Parser): Expr {
  const offset = p.skip();
  const steps: (AxisStep | Expr)[] = [];
  let start: Expr;
  if (p.peek() === '/') {
    start = { kind: 'root', offset };
    if (takeLoneSlash(p)) return start;
  } else {
    const first = parseStep(p);
    if (first.kind === 'step') steps.push(first);
    start = first.kind === 'step' ? { kind: 'context', offset, implicit: true } : first;
  }
  while (p.peek() === '/') {
    const slash = p.position++;
    if (p.takeRaw('/')) {
      steps.push({ kind: 'step', offset: slash, axis: 'descendant-or-self', test: ANY_NODE, predicates: [] });
    }
    steps.push(parseStep(p));
  }
  return steps.length === 0 ? start : { kind: 'path', offset, start, steps };
}

/** A slash stands alone only if the next token cannot begin a step, so `/ * 2` is an error. */
function takeLoneSlash(p: Parser): boolean {
  const slash = p.position++;
  const double = p.takeRaw('/');
  const next = p.peek();
  const beginsConstructor = next === '<' && !p.xpath1 && !p.at('<=') && !p.at('<<');
  if (!double && !beginsConstructor && !/[*@.$("'?[%`0-9]/.test(next) && p.word() === '') return true;
  p.position = slash;
  return false;
}

function parseStep(p: Parser): AxisStep | Expr {
  const offset = p.skip();
  if (p.takeRaw('@')) return parseAxisStep(p, 'attribute', offset);
  if (p.takeRaw('..')) return { kind: 'step', offset, axis: 'parent', test: ANY_NODE, predicates: parsePredicates(p) };
  const word = p.word();
  if (word !== '' && p.afterWord(atDoubleColon)) return parseAxisStep(p, parseAxis(p), offset);
  if (atKindTest(p)) {
    if (word === 'namespace-node' && !p.xpath1) {
      p.report('XQST0134', 'XQuery has no namespace axis. Use in-scope-prefixes(), or --xpath1.', offset);
    }
    const axis = word.endsWith('attribute') ? 'attribute' : word === 'namespace-node' ? 'namespace' : 'child';
    return parseAxisStep(p, axis, offset);
  }
  const primary = parsePrimary(p);
  if (primary) return parsePostfix(p, primary);
  if (word === '' && !p.at('*')) throw p.expected('an expression');
  return parseAxisStep(p, 'child', offset);
}

const atDoubleColon = (scanner: Scanner): boolean => scanner.at('::');

function parseAxis(p: Parser): Axis {
  const name = p.word();
  if (!AXES.has(name)) throw p.expected(`an axis (${[...AXES].join(', ')})`);
  if (name === 'namespace' && !p.xpath1) {
    throw p.syntaxError('XQuery has no namespace axis. Use in-scope-prefixes(), or --xpath1.');
  }
  p.passWord();
  p.expect('::');
  return name as Axis;
}

function parseAxisStep(p: Parser, axis: Axis, offset: number): AxisStep {
  const test = atKindTest(p) ? parseKindTest(p) : parseNameTest(p, axis);
  return { kind: 'step', offset, axis, test, predicates: parsePredicates(p) };
}

function parseNameTest(p: Parser, axis: Axis): NodeTest {
  const kind = axis === 'attribute' ? ATTRIBUTE : axis === 'namespace' ? NAMESPACE : ELEMENT;
  const role = kind === ELEMENT ? 'element' : 'attribute';
  const { uri, local } = parseNamePattern(p, role, p.options.ignoreNamespaces ?? false, 'a name, "*" or a kind test');
  return { kind, uri, local };
}

function parsePredicates(p: Parser): Expr[] {
  const predicates: Expr[] = [];
  while (p.take('[')) predicates.push(parseUntil(p, ']'));
  return predicates;
}

function parsePostfix(p: Parser, primary: Expr): Expr {
  for (let base = primary; ;) {
    const next = p.peek();
    const offset = p.position;
    if (next === '[') base = { kind: 'filter', offset, base, predicates: parsePredicates(p) };
    else if (next === '?') base = parseLookup(p, base);
    else if (next === '(') base = { kind: 'dynamic-call', offset, target: base, args: parseArguments(p) };
    else return base;
  }
}
