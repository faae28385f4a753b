import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { PatternNode } from '../../summary/patterns/pattern.js';
import { relevantPaths } from '../../summary/patterns/relevant-paths.js';
import type { Summary } from '../../summary/summary.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';
import { FULL } from '../support/full.js';
import { node } from './pattern-notation.js';
import { randomDocuments, randomPattern, toXml, type Tree } from './random-trees.js';
import { labels, summarize } from './summarize.js';

const RUNS = { seed: 20, numRuns: FULL ? 15_000 : 1500 };

function passes(step: string, { test }: PatternNode): boolean {
  const kind = step === 'text()' ? TEXT : step.startsWith('@') ? ATTRIBUTE : ELEMENT;
  if (test.kind === null) return kind !== ATTRIBUTE;
  return kind === test.kind && (test.local === null || test.local === step.replace('@', ''));
}

/** The definitions, spelled out with no regard for cost. */
function bruteForce(summary: Summary) {
  const all = Array.from({ length: summary.size }, (_, path) => path);
  const chain = (top: number, path: number): number[] =>
    path <= top ? [] : [path, ...chain(top, summary.parent[path])];
  const matches = (top: number, at: PatternNode): number[] =>
    all
      .slice(top + 1, summary.end[top])
      .filter((path) => (at.axis === 'descendant' || summary.parent[path] === top) && passes(summary.step(path), at))
      .filter((path) => at.children.every((child) => child.optional || matches(path, child).length > 0));
  const edgesAre = (signs: string, top: number, path: number) =>
    chain(top, path).every((at) => signs.includes(summary.cardinality(at)));
  const trivial = (top: number, at: PatternNode): boolean =>
    !at.hasPredicate &&
    matches(top, at).some(
      (path) => edgesAre('1+', top, path) && at.children.every((child) => child.optional || trivial(path, child)),
    );
  const single = (top: number, at: PatternNode): boolean =>
    matches(top, at).length === 1 && edgesAre('1', top, matches(top, at)[0]) && trivial(top, at);
  return { matches, trivial, single };
}

/** The nodes that a pattern node is bound to under one node of the data, if every predicate is false. */
function bindings(tree: Tree, at: PatternNode): Tree[] {
  const below = (top: Tree): Tree[] =>
    top.children.flatMap((child) => [child, ...(at.axis === 'child' ? [] : below(child))]);
  return below(tree).filter(
    (found) =>
      !at.hasPredicate &&
      passes(found.step, at) &&
      at.children.every((child) => child.optional || bindings(found, child).length > 0),
  );
}

function nodesByLabel(documents: Tree[]): Map<string, Tree[]> {
  const nodes = new Map([['/', documents.map((root) => ({ step: '/', children: [root] }))]]);
  const visit = (tree: Tree, above: string) => {
    const label = `${above}/${tree.step}`;
    nodes.set(label, [...(nodes.get(label) ?? []), tree]);
    for (const child of tree.children) visit(child, label);
  };
  for (const root of documents) visit(root, '');
  return nodes;
}

const ascending = (paths: number[]) => [...new Set(paths)].sort((a, b) => a - b);

describe('on random recursive documents and patterns', () => {
  test('both phases equal a brute-force search', () => {
    const property = fc.property(randomDocuments, randomPattern, fc.boolean(), (documents, pattern, fromRoot) => {
      const { summary } = summarize(...documents.map(toXml));
      const context = fromRoot ? Int32Array.of(0) : summary.pathsMatching(node('/a').test);
      const relevant = relevantPaths(summary, pattern, { context });
      const { matches, trivial, single } = bruteForce(summary);
      const total = { entries: 0, pairs: 0 };
      const check = (at: PatternNode, parents: number[], neededParents: number[]) => {
        const pairs = parents.flatMap((top) => matches(top, at));
        const paths = ascending(pairs);
        const useless = at.role === 'for' && parents.length > 0 && parents.every((top) => single(top, at));
        const tested = neededParents.filter((top) => !trivial(top, at)).flatMap((top) => matches(top, at));
        const needed = at.role === 'existential' ? ascending(tested) : paths;
        expect([
          [...relevant.paths(at)],
          [...relevant.trivialUnder(at)],
          relevant.isUseless(at),
          [...relevant.dropped(at)],
        ]).toEqual([
          paths,
          parents.filter((top) => trivial(top, at)),
          useless,
          paths.filter((path) => useless || !needed.includes(path)),
        ]);
        total.entries += paths.length;
        total.pairs += pairs.length;
        for (const child of at.children) check(child, paths, needed);
      };
      const roots = [...context].filter((top) => pattern.optional || matches(top, pattern).length > 0);
      check(pattern, roots, roots);
      const { entries, pairs, isEmpty } = relevant;
      expect({ entries, pairs, isEmpty }).toEqual({ ...total, isEmpty: roots.length === 0 });
    });
    fc.assert(property, RUNS);
  });

  test('what minimisation claims is true of every node in the data', () => {
    const claims = { trivial: 0, useless: 0 };
    const property = fc.property(randomDocuments, randomPattern, (documents, pattern) => {
      const { summary } = summarize(...documents.map(toXml));
      const relevant = relevantPaths(summary, pattern);
      const nodes = nodesByLabel(documents);
      const counts = (paths: Iterable<number>, at: PatternNode) =>
        labels(summary, paths).flatMap((label) => nodes.get(label)!.map((tree) => bindings(tree, at).length));
      const check = (at: PatternNode, parents: Iterable<number>) => {
        expect(counts(relevant.trivialUnder(at), at)).not.toContain(0);
        claims.trivial += relevant.trivialUnder(at).length;
        if (relevant.isUseless(at)) {
          expect(new Set(counts(parents, at))).toEqual(new Set([1]));
          claims.useless++;
        }
        for (const child of at.children) check(child, relevant.paths(at));
      };
      check(pattern, [0]);
    });
    fc.assert(property, RUNS);
    expect(claims.trivial).toBeGreaterThan(100);
    expect(claims.useless).toBeGreaterThan(10);
  });
});

describe('minimisation', () => {
  test('a trivial path settles the test under its own parent path only', () => {
    const { summary } = summarize('<r><x><i><k/><m><k/></m></i><i><k/></i></x><y><i><k/></i><i/></y></r>');
    const keyword = node('//k e');
    const relevant = relevantPaths(summary, node('//i r', keyword));
    expect(labels(summary, relevant.trivialUnder(keyword))).toEqual(['/r/x/i']);
    expect(labels(summary, relevant.dropped(keyword))).toEqual(['/r/x/i/k', '/r/x/i/m/k']);
    expect(labels(summary, relevant.paths(keyword))).toContain('/r/y/i/k');
  });

  test.each([
    ['one binding', '<i><d/></i>', true],
    ['two paths with one binding each', '<i><d/><m><d/></m></i>', false],
    ['two bindings on one path', '<i><d/><d/></i>', false],
    ['a parent without one', '<r><i><d/></i><i/></r>', false],
  ])('a for node with %s', (_, xml, useless) => {
    const variable = node('//d');
    expect(relevantPaths(summarize(xml).summary, node('//i r', variable)).isUseless(variable)).toBe(useless);
  });

  test('can be switched off', () => {
    const [variable, condition] = [node('/d'), node('/d e')];
    const relevant = relevantPaths(summarize('<i><d/></i>').summary, node('/i r', variable, condition), {
      minimize: false,
    });
    expect(relevant.isUseless(variable)).toBe(false);
    expect([...relevant.trivialUnder(condition), ...relevant.dropped(condition)]).toEqual([]);
  });
});

test('entries stay linear where pairs are quadratic, at depth 10,000', () => {
  const { summary } = summarize('<a>'.repeat(10_000) + '</a>'.repeat(10_000));
  const { entries, pairs } = relevantPaths(summary, node('//a', node('//a r')));
  expect({ entries, pairs }).toEqual({
    entries: 2 * 9999,
    pairs: 9999 + (9999 * 10_000) / 2,
  });
});

test('node() matches no attribute and no namespace declaration', () => {
  const { summary } = summarize('<a xmlns:p="u" id="1">t<!--c--></a>');
  const any = node('//node() r');
  expect(labels(summary, relevantPaths(summary, any).paths(any))).toEqual(['/a', '/a/text()', '/a/comment()']);
});
