/** Small recursive documents over few names, so that random queries find something. */
import type { Snapshot } from '../../../store/read/snapshot.js';
import { snapshotOf, TINY, type MemoryOptions } from '../../memory-store.js';
import type { Dice } from './dice.js';

export const NAMESPACES = { p: 'urn:p', q: 'urn:q' };
export const NUMBERS = ['0', '1', '1', '2', '2', '3', '-1', '-2.5', '1.5', '10', '01', ' 2 ', '2.0'];
/** Numbers in XQuery, and not in XPath 1.0. */
export const DOUBLES = [...NUMBERS, 'NaN', 'INF', '-INF', '1e1', '+1', '-0'];
export const VALUES = [...NUMBERS, '', '', ' ', 'x', 'y', 'xy', 'x  y', 'NaN', 'é😀', 'i1', 'i2 i3'];

export interface DocumentShape {
  readonly values: readonly string[];
  /** Elements follow a schema, so that the summary has edges marked `1` and `+`. */
  readonly regular: boolean;
  /** Namespaces, languages, IDs, comments and instructions. */
  readonly decorated: boolean;
}

const NAMES = ['a', 'b', 'c'];
const DOCTYPE = '<!DOCTYPE r [<!ATTLIST a id ID #IMPLIED><!ATTLIST b id ID #IMPLIED>]>';
const OCCURRENCES: readonly (readonly [least: number, most: number])[] = [
  [1, 1],
  [1, 1],
  [1, 1],
  [1, 2],
  [0, 1],
  [0, 2],
  [0, 0],
  [0, 0],
];

/** The documents share one schema. */
export function randomDocuments(dice: Dice, count: number, { values, regular, decorated }: DocumentShape): string[] {
  const schema = new Map<string, (typeof OCCURRENCES)[number]>();
  const occurrences = (path: string): number => {
    if (!regular) return dice.pick([0, 0, 1, 1, 2]);
    if (!schema.has(path)) schema.set(path, dice.pick(OCCURRENCES));
    const [least, most] = schema.get(path)!;
    return least + dice.below(most - least + 1);
  };
  let ids = 0;
  let room = 0;
  const misc = (): string => dice.pick(['<!--x-->', '<!--1-->', '<?t 1?>', '<?u?>']);

  const element = (name: string, path: string, depth: number): string => {
    let tag = depth === 0 && decorated ? ' xmlns:p="urn:p"' : '';
    if (decorated && depth > 0 && !regular && dice.oneIn(5)) {
      const declaration = dice.pick([' xmlns="urn:q"', ' xmlns:s="urn:p"', '', '']);
      tag += declaration;
      name = declaration === '' ? `p:${name}` : declaration.includes(':s') ? `s:${name}` : name;
    }
    for (const key of ['k', 'v']) if (occurrences(`${path}/@${key}`) > 0) tag += ` ${key}="${dice.pick(values)}"`;
    if (decorated && dice.oneIn(8)) tag += ` p:k="${dice.pick(values)}"`;
    if (decorated && dice.oneIn(8)) tag += ` xml:lang="${dice.pick(['en', 'en-GB', 'DE', ''])}"`;
    if (decorated && (name === 'a' || name === 'b') && dice.oneIn(3)) tag += ` id="i${++ids}"`;
    const deepest = regular ? 3 : 2 + dice.below(4);
    const names = depth >= deepest || room <= (regular ? -25 : 0) ? [] : NAMES;
    const children = names.flatMap((child) => new Array<string>(occurrences(`${path}/${child}`)).fill(child));
    if (depth === 0) children.push('a', 'a', 'b');
    if (!regular) children.forEach((_, i) => children.push(...children.splice(dice.below(children.length - i), 1)));
    room -= children.length;
    const between = (): string =>
      (!regular && dice.oneIn(4) ? dice.pick(values) : '') + (decorated && dice.oneIn(10) ? misc() : '');
    let content = children.map((child) => between() + element(child, `${path}/${child}`, depth + 1)).join('');
    content += children.length === 0 ? dice.pick(values) : between();
    return `<${name}${tag}>${content}</${name}>`;
  };

  return Array.from({ length: count }, () => {
    ids = 0;
    room = 5 + dice.below(Math.ceil(18 / count));
    const [before, after] = [0, 1].map(() => (decorated && dice.oneIn(4) ? misc() : ''));
    return (decorated ? DOCTYPE : '') + before + element(!regular && dice.oneIn(4) ? 'a' : 'r', '', 0) + after;
  });
}

/** The documents are named `0.xml`, `1.xml` and so on. */
export function storeOf(documents: readonly string[], sizes: MemoryOptions): Snapshot {
  return snapshotOf(Object.fromEntries(documents.map((text, index) => [`${index}.xml`, text])), sizes);
}

export function randomBlockSizes(dice: Dice): MemoryOptions {
  return dice.pick([TINY, { blockNodes: 3, segmentNodes: 40 }, { blockNodes: 5 }, {}]);
}

export function randomlyCut(dice: Dice, documents: readonly string[]): Snapshot {
  return storeOf(documents, randomBlockSizes(dice));
}
