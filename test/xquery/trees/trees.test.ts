import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ATTRIBUTE, NAMESPACE } from '../../../xml/node-kind.js';
import { xsInteger, xsString, type Sequence } from '../../../xquery/model/item.js';
import type { Axis } from '../../../xquery/model/node-test.js';
import { compareDocumentOrder, type XNode } from '../../../xquery/model/node.js';
import { axisNodes } from '../../../xquery/trees/axes.js';
import { baseUriOf } from '../../../xquery/trees/base-uri.js';
import { constructAttribute, constructElement, type CopyMode } from '../../../xquery/trees/construct.js';
import { XML_NAMESPACE } from '../../../xml/names.js';
import { TreeBuilder } from '../../../xquery/trees/tree-builder.js';

const ANY = { kind: null, uri: null, local: null };
const context = { copyMode: { preserve: true, inherit: true }, baseUri: 'http://example.org/a/' };
const name = (local: string, uri = '', prefix = '') => ({ uri, local, prefix });
const element = (local: string, ...parts: Sequence[]) => constructElement(name(local), [], parts, context);

describe('construction', () => {
  test('spaces join atomic values within a part only, and adjacent text merges', () => {
    const node = element('a', [xsInteger(1), xsInteger(2)], [xsString('x')]);
    expect(axisNodes(node, 'child', ANY).map((child) => child.stringValue())).toEqual(['1 2x']);
  });

  test('content is copied unless it is fresh', () => {
    const inner = element('b');
    expect(element('a', [inner]).firstChild()).not.toBe(inner);
    expect(inner.parent()).toBeNull();
    const fresh = element('b');
    expect(constructElement(name('a'), [], [[fresh]], context, [true]).firstChild()).toBe(fresh);
  });

  test('trees stand in the order of their making, whichever is asked first', () => {
    const [first, second] = [element('a'), element('b')];
    expect(compareDocumentOrder(second, first)).toBeGreaterThan(0);
  });

  test('an attribute may follow empty text, but no other content', () => {
    const attribute = constructAttribute(name('b'), []);
    expect(element('a', [xsString('')], [attribute]).attributes()).toHaveLength(1);
    expect(() => element('a', [xsString(''), xsString('')], [attribute])).toThrow(/follows other content/);
    expect(() => element('a', [attribute, attribute])).toThrow(/two attributes/);
  });

  test('an attribute whose prefix is taken gets another', () => {
    const node = constructElement(name('a', 'u', 'p'), [], [[constructAttribute(name('b', 'v', 'p'), [])]], context);
    expect(node.attributes()[0].name()).toEqual(name('b', 'v', 'p_1'));
    expect(Object.fromEntries(node.namespaces())).toEqual({ p: 'u', p_1: 'v' });
  });

  test.each<[CopyMode, string[]]>([
    [{ preserve: true, inherit: true }, ['outer', 'unused']],
    [{ preserve: true, inherit: false }, ['unused']],
    [{ preserve: false, inherit: true }, ['outer']],
    [{ preserve: false, inherit: false }, []],
  ])('copy-namespaces %o', (copyMode, prefixes) => {
    const inner = constructElement(name('b'), [['unused', 'v']], [], context);
    const outer = constructElement(name('a', 'default'), [['outer', 'u']], [[inner]], { ...context, copyMode });
    expect(Object.keys(Object.fromEntries(outer.firstChild()!.namespaces()))).toEqual(prefixes);
  });

  test('xml:base resolves from the root down', () => {
    const base = (uri: string) => [constructAttribute(name('base', XML_NAMESPACE, 'xml'), [[xsString(uri)]])];
    const tree = element('a', base('b/'), [element('c', base('../d'))]);
    expect(baseUriOf(tree.firstChild()!)).toBe('http://example.org/a/d');
  });

  test('a tree 50,000 deep is copied and walked', () => {
    const builder = new TreeBuilder();
    for (let i = 0; i < 50_000; i++) builder.startElement(name('a'));
    builder.text('deep');
    for (let i = 0; i < 50_000; i++) builder.endElement();
    const copy = element('top', [builder.finish()]);
    const text = axisNodes(copy, 'descendant', ANY).at(-1)!;
    expect([copy.stringValue(), text.order, axisNodes(text, 'preceding', ANY)]).toEqual(['deep', 50_001, []]);
  });
});

describe('axes', () => {
  function build(moves: readonly number[]): XNode {
    const builder = new TreeBuilder();
    let depth = 0;
    for (const move of moves) {
      const closes = move > 0 && move < 3 && depth > 0;
      if (move === 0) builder.comment('c');
      else if (closes) builder.endElement();
      else builder.startElement(name('e'));
      if (move > 0) depth += closes ? -1 : 1;
      if (move === 4) builder.namespace('p', 'u');
      if (move >= 4) builder.attribute(name('a'), '');
    }
    return builder.finish();
  }

  function everyNode(node: XNode): XNode[] {
    const inner = [];
    for (let child = node.firstChild(); child; child = child.nextSibling()) inner.push(...everyNode(child));
    return [node, ...axisNodes(node, 'namespace', ANY), ...node.attributes(), ...inner];
  }

  const inTag = (node: XNode) => node.kind === ATTRIBUTE || node.kind === NAMESPACE;
  const isAbove = (a: XNode, b: XNode): boolean => b.parent() !== null && (b.parent() === a || isAbove(a, b.parent()!));
  const siblings = (a: XNode, b: XNode) => a.parent() === b.parent() && !inTag(a) && !inTag(b);

  /** The spec's definitions: whether `n` is on the axis of `c`. */
  const DEFINITIONS: Record<Exclude<Axis, 'namespace'>, (c: XNode, n: XNode) => boolean> = {
    self: (c, n) => c === n,
    child: (c, n) => n.parent() === c && !inTag(n),
    attribute: (c, n) => n.parent() === c && n.kind === ATTRIBUTE,
    parent: (c, n) => c.parent() === n,
    descendant: (c, n) => isAbove(c, n) && !inTag(n),
    'descendant-or-self': (c, n) => c === n || (isAbove(c, n) && !inTag(n)),
    ancestor: (c, n) => isAbove(n, c),
    'ancestor-or-self': (c, n) => c === n || isAbove(n, c),
    following: (c, n) => n.order > c.order && !isAbove(c, n) && !inTag(n),
    preceding: (c, n) => n.order < c.order && !isAbove(n, c) && !inTag(n),
    'following-sibling': (c, n) => siblings(c, n) && n.order > c.order,
    'preceding-sibling': (c, n) => siblings(c, n) && n.order < c.order,
  };

  test.each(Object.entries(DEFINITIONS))('%s follows its definition, from every kind of node', (axis, isOnAxis) => {
    const property = fc.property(fc.array(fc.nat(5), { maxLength: 20, size: 'max' }), (moves) => {
      const nodes = everyNode(build(moves));
      for (const node of nodes) {
        const expected = nodes.filter((other) => isOnAxis(node, other)).map(({ order }) => order);
        if (/^(ancestor|preceding)/.test(axis)) expected.reverse();
        const orders = (limit?: number) => axisNodes(node, axis as Axis, ANY, limit).map(({ order }) => order);
        expect([orders(), orders(2)]).toEqual([expected, expected.slice(0, 2)]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});
