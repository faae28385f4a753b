/** A copy that shares its content must be the same as one that was made node by node. */
import { expect, test } from 'vitest';
import { open } from '../../../index.js';
import { ELEMENT } from '../../../xml/node-kind.js';
import type { Axis } from '../../../xquery/model/node-test.js';
import { compareDocumentOrder, type XNode } from '../../../xquery/model/node.js';
import { serializeNode } from '../../../xquery/serialize/xml.js';
import { axisNodes, childNodes } from '../../../xquery/trees/axes.js';
import { constructElement } from '../../../xquery/trees/construct.js';
import { shrinkCopyThreshold, Unsharer } from '../../../xquery/trees/copy.js';
import { Dice } from '../../planner/random/dice.js';
import { randomDocuments, storeOf, VALUES } from '../../planner/random/documents.js';
import { testFolder } from '../../support/command.js';

const ANY = { kind: null, uri: null, local: null };
const ELEMENTS = { ...ANY, kind: ELEMENT };
const context = { copyMode: { preserve: true, inherit: true }, baseUri: null };
const name = (local: string, uri = '', prefix = '') => ({ uri, local, prefix });
const element = (local: string, ...content: XNode[]) => constructElement(name(local), [], [content], context);
const AXES: Axis[] = ['child', 'descendant', 'ancestor', 'following', 'preceding', 'attribute', 'namespace'];
const TAGS = [name('w'), name('w', 'urn:w'), name('w', 'urn:other', 'p'), name('w', 'urn:z', 'z')];

/** Copies parts of a stored document into new elements, and parts of those again. */
function randomTree(seed: number, shared: boolean): XNode {
  const dice = new Dice(seed);
  const documents = randomDocuments(dice, 1, { values: VALUES, regular: false, decorated: true });
  const trees: XNode[] = [storeOf(documents, {}).node(0, 0)];
  shrinkCopyThreshold(shared);
  for (let i = 0; i < 4; i++) {
    const part = () => dice.pick(axisNodes(trees[dice.oneIn(3) ? 0 : i], 'descendant-or-self', ELEMENTS).slice(0, 6));
    trees.push(constructElement(dice.pick(TAGS), [], [dice.several(1, 2, part)], context));
  }
  shrinkCopyThreshold(false);
  return trees[4];
}

/** All that can be asked of the nodes, with their ranks in place of their order. */
function describe(root: XNode): string[] {
  const nodes = axisNodes(root, 'descendant-or-self', ANY).flatMap((node) => [node, ...node.attributes()]);
  const ranks = new Map(nodes.map((node, rank) => [node.order, rank]));
  expect(nodes.every((node, i) => i === 0 || compareDocumentOrder(nodes[i - 1], node) < 0)).toBe(true);
  const found = axisNodes(root, 'descendant', { ...ELEMENTS, local: 'b' });
  return [...found, ...nodes.slice(0, 25)].map((node) => {
    const axes = AXES.map((axis) => axisNodes(node, axis, ANY).map((other) => ranks.get(other.order)));
    return JSON.stringify([ranks.get(node.order), serializeNode(node), node.stringValue(), node.declaredType(), axes]);
  });
}

test('shared copies have the names, namespaces, order and relatives of full ones', () => {
  for (let seed = 1; seed <= 40; seed++) {
    const shared = randomTree(seed, true);
    const expected = describe(randomTree(seed, false));
    expect(describe(shared), `seed ${seed}`).toEqual(expected);
    expect(describe(new Unsharer().unshare(shared)), `seed ${seed}`).toEqual(expected);
  }
});

test('a tree that is copied at each of 50,000 levels is built and read without recursion', () => {
  let tree = constructElement(name('a'), [], [[element('leaf')]], context);
  for (let i = 0; i < 50_000; i++) tree = element('a', tree);
  const leaf = axisNodes(tree, 'descendant', ANY).at(-1)!;
  expect([leaf.name()!.local, leaf.order, leaf.namespaces(), tree.stringValue()]).toEqual(['leaf', 50_001, [], '']);
  expect(leaf.root()).toBe(tree);
});

test('a tree that doubles is refused before a walk would never end', () => {
  let tree = element('a');
  expect(() => {
    for (let i = 0; i < 40; i++) tree = element('a', tree, tree);
  }).toThrow(/constructed tree may hold/);
});

test('many children are found once', () => {
  const tree = element('a', ...Array.from({ length: 40 }, (_, i) => element(i % 2 ? 'b' : 'c')));
  const named = { ...ELEMENTS, local: 'b' };
  expect(childNodes(tree, named).map((child) => child.order)).toEqual(Array.from({ length: 20 }, (_, i) => 2 * i + 2));
  expect(childNodes(tree, named)).toBe(childNodes(tree, named));
});

test('items of a tree that shares stored content outlive the store, and stay one tree', async () => {
  const content = `<r>${'<a k="1">x</a>'.repeat(50)}</r>`;
  const first = await open(testFolder());
  await first.load({ name: 'r.xml', content });
  const [top, last] = await first.query('let $w := <w>{ /r }</w> return ($w, $w//a[last()])').items();
  await first.close();
  expect(top.toXml()).toBe(`<w>${content}</w>`);
  const second = await open(testFolder());
  const query = '$top//a[50] is $last, count($last/preceding::a), string($last/@k)';
  expect(await second.query(query, { variables: { top, last } }).text()).toBe('true\n49\n1');
  await second.close();
});
