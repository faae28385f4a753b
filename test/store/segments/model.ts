/** Seeded random documents, and the list of nodes that a store must hold for them. */
import type { Snapshot } from '../../../store/read/snapshot.js';
import type { Summary } from '../../../summary/summary.js';
import type { QName } from '../../../xml/handler.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, NAMESPACE } from '../../../xml/node-kind.js';
import { PROCESSING_INSTRUCTION, TEXT } from '../../../xml/node-kind.js';
import { parseDocumentSync } from '../../../xml/parse.js';

/** Gives whole numbers below a bound. */
export type Random = (below: number) => number;

export function seeded(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((state >>> 0) / 2 ** 32) * below);
  };
}

const VALUES = ['x', 'x', '\n  ', '12', '-3.5', ' 7 ', 'é', '漢字', '😀!', 'a&amp;b', '\uFEFF.', 'long ü '.repeat(20)];
const NAMES = ['a', 'a', 'b', 'c', 'p:d', 'q:d'];

export function randomDocument(random: Random, budget = 40): string {
  const value = () => VALUES[random(VALUES.length)] + (random(4) === 0 ? random(100) : '');
  const element = (depth: number): string => {
    const name = NAMES[random(NAMES.length)];
    let xml = `<${name}${depth === 0 ? ' xmlns:p="u" xmlns:q="u"' : ''}`;
    if (random(8) === 0) xml += ` xmlns="${random(2) ? 'v' : ''}"`;
    for (const attribute of random(2) ? ['k', 'p:m'] : ['q:m', 'k']) {
      if (random(3) === 0) xml += ` ${attribute}="${random(5) ? value() : ''}"`;
    }
    xml += '>';
    while (budget-- > 0 && (depth === 0 || random(4) > 0)) {
      const choice = random(10);
      if (choice < 5 && depth < 5) xml += element(depth + 1);
      else xml += choice === 9 ? `<!--${random(3)}-->` : choice === 8 ? '<?pi data?>' : value();
    }
    return `${xml}</${name}>`;
  };
  return `${random(4) ? '' : '<!--before-->'}${element(0)}${random(4) ? '' : '<?after?>'}`;
}

export function randomDocuments(random: Random, count: number): Record<string, string> {
  return Object.fromEntries(Array.from({ length: count }, (_, i) => [`d${i}`, randomDocument(random, random(60))]));
}

/** A node's number in the list is its `pre`. */
export interface ModelNode {
  readonly path: string;
  readonly kind: number;
  readonly prefix: string;
  readonly value: string;
  readonly parent: number;
  size: number;
}

const step = (kind: number, { uri = '', local = '' }: Partial<QName>) => `/${kind}{${uri}}${local}`;

export function modelOf(documents: Record<string, string>): ModelNode[] {
  const nodes: ModelNode[] = [];
  let parent = -1;
  const add = (kind: number, name: Partial<QName>, value: string) => {
    const path = parent < 0 ? '' : nodes[parent].path + step(kind, name);
    return nodes.push({ path, kind, prefix: name.prefix ?? '', value, parent, size: 1 }) - 1;
  };
  const close = () => {
    nodes[parent].size = nodes.length - parent;
    parent = nodes[parent].parent;
  };
  for (const [name, content] of Object.entries(documents)) {
    parent = add(DOCUMENT, {}, name);
    const handler = {
      startElement: (element: QName) => void (parent = add(ELEMENT, element, '')),
      namespace: (local: string, uri: string) => void add(NAMESPACE, { local }, uri),
      attribute: (attribute: QName, value: string) => void add(ATTRIBUTE, attribute, value),
      endElement: close,
      text: (value: string) => void add(TEXT, {}, value),
      comment: (value: string) => void add(COMMENT, {}, value),
      processingInstruction: (local: string, value: string) => void add(PROCESSING_INSTRUCTION, { local }, value),
    };
    parseDocumentSync({ name, content }, handler, {});
    close();
  }
  return nodes;
}

export function pathNames(summary: Summary): string[] {
  const names = [''];
  for (let path = 1; path < summary.size; path++) {
    names.push(names[summary.parent[path]] + step(summary.kind[path], summary.nameOf(path)));
  }
  return names;
}

/** All stored nodes between two positions in document order, as the model has them but for `parent`. */
export function storedNodes(snapshot: Snapshot, from = 0, to = Infinity) {
  const nodes = pathNames(snapshot.summary).flatMap((name, path) => {
    const cursor = snapshot.cursor(path);
    const kind = snapshot.summary.kind[path];
    const first = cursor.seek(from);
    return Array.from({ length: cursor.seek(to) - first }, (_, i) => ({
      pre: cursor.pre(first + i),
      path: name,
      kind,
      prefix: cursor.prefix(first + i),
      value: kind === ELEMENT ? '' : cursor.string(first + i),
      size: cursor.end(first + i) - cursor.pre(first + i),
    }));
  });
  return nodes.sort((a, b) => a.pre - b.pre);
}

export function expectedNodes(model: readonly ModelNode[]) {
  return model.map(({ parent: _, ...node }, pre) => ({ pre, ...node }));
}

/** By path: count, holders and first. */
export function storedCounts(summary: Summary) {
  const { count, holders, first } = summary;
  return Object.fromEntries(pathNames(summary).map((name, path) => [name, [count[path], holders[path], first[path]]]));
}

export function expectedCounts(model: readonly ModelNode[]) {
  const counts: Record<string, number[]> = {};
  const held = new Set<string>();
  model.forEach(({ path, parent }, pre) => {
    const entry = (counts[path] ??= [0, 0, pre]);
    entry[0]++;
    if (parent < 0 || !held.has(parent + path)) entry[1]++;
    held.add(parent + path);
  });
  return counts;
}
