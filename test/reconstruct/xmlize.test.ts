import { expect, it } from 'vitest';
import { createWriter } from '../../reconstruct/output.js';
import { itemAt } from '../../vectors/items.js';
import type { Column, ElementVector, StartTags, Vector } from '../../vectors/vector.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import { xsInteger, xsString, type Item } from '../../xquery/model/item.js';
import { constructAttribute, constructElement } from '../../xquery/trees/construct.js';
import { snapshotOf } from '../memory-store.js';
import { drain, itemVector, nodeIds, nodeVector, print, run, select } from './printing.js';
import { pick, randomDocument, seeded, type Random } from './random-documents.js';

const CONTEXT = { copyMode: { preserve: true, inherit: true }, baseUri: null };
const STRINGS = ['', 'a', '<&>"\n', 'é😀', 'long & '.repeat(20)];
const plainName = (local: string) => ({ uri: '', prefix: '', local });
const plainTag = (local: string): StartTags => ({ name: plainName(local), namespaces: [], attributes: [] });
const strings = (...values: string[]): Vector => ({ kind: 'strings', length: values.length, values });

/** The item as a tree. */
function build(snapshot: Snapshot, vector: Vector, index: number): Item {
  if (vector.kind === 'mixed') return build(snapshot, vector.parts[vector.partOf[index]], vector.indexes[index]);
  if (vector.kind !== 'elements') return itemAt(snapshot, vector, index);
  const attributes = vector.attributes.map(({ name, values }) => constructAttribute(name, [[xsString(values[index])]]));
  const content = vector.content.map(({ vector, starts, ends }) =>
    Array.from({ length: ends[index] - starts[index] }, (_, at) => build(snapshot, vector, starts[index] + at)),
  );
  return constructElement(vector.name, vector.namespaces, [attributes, ...content], CONTEXT);
}

class RandomVectors {
  readonly #contentIds;

  constructor(
    readonly random: Random,
    readonly snapshot: Snapshot,
  ) {
    this.#contentIds = nodeIds(snapshot, (path) => snapshot.summary.kind[path] !== ATTRIBUTE);
  }

  elements(length: number, depth: number): ElementVector {
    const { random } = this;
    const [prefix, uri] = pick(random, [
      ['', ''],
      ['', ''],
      ['', 'urn:1'],
      ['p', 'urn:1'],
      ['p', 'urn:3'],
    ]);
    return {
      kind: 'elements',
      length,
      name: { prefix, uri, local: 'e' },
      namespaces: uri ? [[prefix, uri]] : [],
      attributes: random(2)
        ? []
        : [{ name: plainName('n'), values: Array.from({ length }, () => pick(random, STRINGS)) }],
      content: Array.from({ length: random(4) }, () => this.#column(length, depth + 1)),
    };
  }

  #column(rows: number, depth: number): Column {
    const starts = Int32Array.from({ length: rows }, () => this.random(3));
    const ends = starts.map((start) => start + this.random(3));
    return { rows, vector: this.#vector(depth, true), starts, ends, dense: false };
  }

  #vector(depth: number, mayMix: boolean): Vector {
    const { random, snapshot } = this;
    const four = <T>(make: () => T): T[] => Array.from({ length: 4 }, make);
    const stored = () => pick(random, this.#contentIds);
    switch (random(depth > 2 ? 3 : mayMix ? 6 : 5)) {
      case 0:
        return strings(...four(() => pick(random, STRINGS)));
      case 1:
        return { kind: 'integers', length: 4, values: Float64Array.from(four(() => random(100) - 50)) };
      case 2:
        return nodeVector(four(stored));
      case 3: {
        const tree = () => build(snapshot, this.elements(1, depth), 0);
        return itemVector(...four(() => pick(random, [() => xsInteger(7), () => snapshot.node(...stored()), tree])()));
      }
      case 4:
        return this.elements(4, depth);
      default: {
        const parts = [this.elements(4, depth), this.#vector(depth, false)];
        const partOf = Int32Array.from(four(() => random(2)));
        return { kind: 'mixed', length: 4, parts, partOf, indexes: Int32Array.from(four(() => random(4))) };
      }
    }
  }
}

it.each(Array.from({ length: 80 }, (_, seed) => seed))('prints what the tree would, for seed %i', (seed) => {
  const random = seeded(seed);
  const snapshot = snapshotOf(randomDocument(random));
  const elements = new RandomVectors(random, snapshot).elements(5, 0);
  const expected = print(snapshot, itemVector(...[0, 1, 2, 3, 4].map((index) => build(snapshot, elements, index))));
  expect(print(snapshot, elements, { windowSize: pick(random, [3, undefined]) })).toBe(expected);
  expect(print(snapshot, elements, { method: 'sorted-outer-union' })).toBe(expected);
});

it('streams content into open elements', () => {
  const snapshot = snapshotOf('<r><a>x</a></r>');
  const writer = createWriter(snapshot);
  const markup = writer.markup!;
  markup.open({ uri: 'u', prefix: '', local: 'out' }, [['', 'u']]);
  markup.attribute(plainName('k'), '"');
  run(markup.content(strings('1', '<'), false));
  run(markup.content(strings('3'), true));
  run(markup.content(strings('4'), false));
  run(markup.content(select(snapshot, 'a'), true));
  markup.open(plainName('empty'), []);
  run(markup.content(strings(''), false));
  markup.close();
  markup.close();
  expect(drain(writer, strings('next'))).toBe(
    '<out xmlns="u" k="&quot;">1 &lt; 34<a xmlns="">x</a><empty xmlns=""/></out>\nnext',
  );
});

it('closes empty elements across chunk boundaries', () => {
  const length = 100_000;
  const rows = new Int32Array(length);
  const empty = { rows: length, vector: strings(''), starts: rows, ends: rows.map(() => 1), dense: false };
  const elements: ElementVector = { kind: 'elements', length, ...plainTag('abc'), content: [empty] };
  expect(print(snapshotOf('<r/>'), elements)).toBe('<abc/>\n'.repeat(length).trimEnd());
});
