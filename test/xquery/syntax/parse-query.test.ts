import { describe, expect, test } from 'vitest';
import { TwigError } from '../../../errors.js';
import { stringOf } from '../../../xquery/model/item.js';
import type { AxisStep, Expr } from '../../../xquery/syntax/ast.js';
import { childrenOf } from '../../../xquery/syntax/children.js';
import { MAX_DEPTH } from '../../../xquery/syntax/depth.js';
import type { ParseOptions } from '../../../xquery/syntax/module.js';
import { parseQuery } from '../../../xquery/syntax/parse-query.js';

function label(node: Expr | AxisStep): string {
  if (node.kind === 'literal') return node.value.type.textual ? `"${stringOf(node.value)}"` : stringOf(node.value);
  if (node.kind === 'variable') return `$${node.id}`;
  if (node.kind === 'call') return node.definition.name;
  if (node.kind === 'step') {
    const { uri, local } = node.test;
    return `${node.axis}::${uri === '' ? '' : `{${uri ?? '*'}}`}${local ?? '*'}`;
  }
  return 'operator' in node ? node.operator : node.kind;
}

function show(node: Expr | AxisStep): string {
  const operands = childrenOf(node).map(show);
  return operands.length === 0 ? label(node) : `(${label(node)} ${operands.join(' ')})`;
}

const tree = (query: string, options?: ParseOptions) => show(parseQuery(query, options).body);

function failure(query: string, options?: ParseOptions): TwigError {
  try {
    parseQuery(query, options);
  } catch (error) {
    if (error instanceof TwigError) return error;
    throw error;
  }
  throw new Error(`${query} was accepted`);
}

describe('trees', () => {
  test.each([
    ['1 + 2 * 3 - 4', '(- (+ 1 (* 2 3)) 4)'],
    ['1 or 2 or 3 and 4', '(or 1 2 (and 3 4))'],
    ['--1', '(+ 1)'],
    ['//a/@b/..', '(path root descendant-or-self::{*}* child::a attribute::b parent::{*}*)'],
    ['div div div', '(div (path context child::div) (path context child::div))'],
    ['* * *', '(* (path context child::{*}*) (path context child::{*}*))'],
    ['for/if[1]', '(path context child::for (child::if 1))'],
    ['element div 2', '(div (path context child::element) 2)'],
    ['1 (: a (: nested :) comment :) + 2', '(+ 1 2)'],
    ['"a" || 1 || 2', '(fn:concat "a" 1 2)'],
    ['"a" => upper-case()', '(fn:upper-case "a")'],
    ['string-length()', '(fn:string-length (fn:string context))'],
    ['xs:date("x")', '(cast "x")'],
    ['?a?1?*', '(lookup (lookup (lookup context "a") 1))'],
    ['"&lt;&#65;"""', '"<A""'],
    ['for $x in 1 for $x in $x return $x', '(flwor 1 $0 $1)'],
    ['<a b="x{1}"> <c/> t{2} </a>', '(element (attribute "x" 1) element " t" 2)'],
    ['<a>&#32;<![CDATA[ ]]>{{(: :)}}</a>', '(element "  {(: :)}")'],
    ['<a b="{p:x}" xmlns:p="u"/>', '(element (attribute (path context child::{u}x)))'],
    ['declare default element namespace "u"; a/@b', '(path context child::{u}a attribute::b)'],
  ])('%s', (query, expected) => expect(tree(query)).toBe(expected));

  test.each([
    ['1 = 2 = 3', '(= (= 1 2) 3)'],
    ['1 = 2 < 3 < 4', '(= 1 (< (< 2 3) 4))'],
    ['-a|b', '(- (union (path context child::a) (path context child::b)))'],
    ['-1 * 2', '(* (- 1) 2)'],
    ['1div 2', '(div 1 2)'],
    ['/ < 5', '(< root 5)'],
    ['"&amp;"', '"&amp;"'],
    ['namespace::p', '(path context namespace::p)'],
  ])('XPath 1.0: %s', (query, expected) => expect(tree(query, { xpath1: true })).toBe(expected));

  test('group by rebinds only the variables that are used afterwards', () => {
    const { body } = parseQuery('for $a in 1, $b in 2 let $c := 3 group by $a return $c');
    const grouping = body.kind === 'flwor' && body.clauses.at(-1);
    expect(grouping).toMatchObject({ keys: [{ from: 0 }], rebound: [{ from: 2 }] });
  });
});

describe('options', () => {
  test('the fallback is asked only about unbound prefixes', () => {
    const asked: string[] = [];
    const resolvePrefix = (prefix: string) => (asked.push(prefix), 'fallback');
    expect(tree('p:a/q:b', { namespaces: { p: 'u' }, resolvePrefix })).toContain('child::{u}a child::{fallback}b');
    expect(asked).toEqual(['q']);
  });

  test("a document's own math prefix names its elements, and the functions stay reachable", () => {
    expect(tree('math:mi[math:pi()]', { resolvePrefix: () => 'ml' })).toBe('(path context (child::{ml}mi math:pi))');
  });

  test('ignoreNamespaces needs no binding', () => {
    expect(tree('p:a/b', { ignoreNamespaces: true })).toBe('(path context child::{*}a child::{*}b)');
  });

  test("the caller's variables need no declaration", () => {
    expect(parseQuery('$x + $x', { variables: new Set(['x', 'y']) }).variables).toMatchObject([{ key: 'x' }]);
  });
});

describe('errors', () => {
  test('show the line, a caret and what was expected', () => {
    expect(failure('for $x in //a\n\treturn $x[1 2]')).toMatchObject({
      code: 'XPST0003',
      message: 'Expected an operator or "]", but found "2".',
      line: 2,
      column: 14,
      excerpt: '\treturn $x[1 2]\n\t            ^',
    });
  });

  test.each([
    ['', 'XPST0003', 'an expression'],
    ['1 = 2 = 3', 'XPST0003', '--xpath1'],
    ['namespace::*', 'XPST0003', '--xpath1'],
    ['"a & b"', 'XPST0003', '&amp;'],
    ['"\0"', 'XPST0003', 'character'],
    ['$unbound + (', 'XPST0003', 'ends here'],
    ['$x', 'XPST0008', '--var x='],
    ['p:a', 'XPST0081', '--ns p='],
    ['conut(1)', 'XPST0017', 'count()'],
    ['startsWith("a", "b")', 'XPST0017', 'starts-with()'],
    ['substring("a")', 'XPST0017', '2 or 3 arguments'],
    ['1 instance of integer', 'XPST0051', 'xs:integer'],
    ['<a></b>', 'XQST0118', '</a>'],
    ['<a b="1" b="2"/>', 'XQST0040', 'twice'],
    ['for $a in 1 group by $b return 1', 'XQST0094', '$b'],
    ['import module namespace m = "m"; 1', 'XQST0059', 'no module'],
    ['import schema "s"; 1', 'XQST0009', 'Schema'],
    ['validate { <a/> }', 'XQST0075', 'validation'],
  ])('%s', (query, code, words) => {
    expect(failure(query)).toMatchObject({ code, message: expect.stringContaining(words) });
  });
});

describe('size', () => {
  const n = 20_000;

  test.each([
    ['parentheses', '('.repeat(n) + '1' + ')'.repeat(n)],
    ['predicates', 'a['.repeat(n) + '1' + ']'.repeat(n)],
    ['elements', '<a>'.repeat(n) + '</a>'.repeat(n)],
    ['attributes', '<a b="{'.repeat(n)],
    ['sums', '1' + '+1'.repeat(n)],
    ['sums in parentheses', '('.repeat(50) + '1' + `${'+1'.repeat(50)})`.repeat(50)],
    ['all precedences', '1 or 1 and 1 = 1 || 1 to 1 + 1 * a | a except -('.repeat(n)],
    ['paths', 'a' + '/a'.repeat(n)],
    ['runs of predicates', 'a' + '[1]'.repeat(n)],
    ['lookups', '.' + '?a'.repeat(n)],
    ['clauses', 'let $x := 1 '.repeat(n) + 'return 1'],
    ['quantifiers', 'some $x in 1' + ', $x in 1'.repeat(n) + ' satisfies 1'],
    ['types', '1 instance of ' + 'array('.repeat(n)],
  ])('deep %s are refused', (_, query) => {
    expect(failure(query)).toMatchObject({ code: 'XPDY0130', message: expect.stringContaining(`${MAX_DEPTH} levels`) });
  });

  test.each([' or ', ' and ', '|', ',', '||'])('a long flat chain of "%s" is fine', (separator) => {
    const { body } = parseQuery(Array(n).fill('a').join(separator));
    expect(childrenOf(body).length).toBeGreaterThanOrEqual(n);
  });

  test('nested tags that each declare a prefix late are not read exponentially often', () => {
    expect(tree('<a b="{'.repeat(60) + 'p:x' + '}" xmlns:p="u"/>'.repeat(60))).toContain('child::{u}x');
  });
});
