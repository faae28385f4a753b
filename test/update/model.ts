/** Random updates, as queries and as the same edits on a simple tree. */
import { parseMarkup } from '../qt3/markup.js';

export interface Node {
  kind: 'document' | 'element' | 'attribute' | 'text' | 'comment';
  name: string;
  value: string;
  attributes: Node[];
  children: Node[];
}

const node = (kind, name = '', value = '', children = [], attributes = []): Node => ({
  kind,
  name,
  value,
  children,
  attributes,
});

export function treeOf(xml: string): Node {
  const convert = (markup): Node =>
    markup.kind === 'element'
      ? node(
          'element',
          markup.name,
          '',
          markup.content.map(convert),
          markup.attributes.map(({ name, value }) => node('attribute', name, value)),
        )
      : node(markup.kind, '', markup.value);
  return node('document', '', '', parseMarkup(xml).content.map(convert));
}

export function xmlOf({ kind, name, value, attributes, children }: Node): string {
  const content = children.map(xmlOf).join('');
  if (kind === 'attribute') return ` ${name}="${value}"`;
  if (kind === 'comment') return `<!--${value}-->`;
  if (kind !== 'element') return value.replaceAll('&', '&amp;') + content;
  return `<${name}${attributes.map(xmlOf).join('')}${content === '' ? '/>' : `>${content}</${name}>`}`;
}

interface Place {
  readonly node: Node;
  readonly parent: Node;
  readonly path: string;
}

function placesIn(parent: Node, path: string): Place[] {
  return [
    ...parent.attributes.map((node) => ({ node, parent, path: `${path}/@${node.name}` })),
    ...parent.children.flatMap((node, at) => [
      { node, parent, path: `${path}/node()[${at + 1}]` },
      ...placesIn(node, `${path}/node()[${at + 1}]`),
    ]),
  ];
}

let serial = 0;

/** Changes the trees, which are by name, and returns the query that does the same. */
export function randomUpdate(dice, trees: Map<string, Node>, onlyValues: boolean): string {
  const places = [...trees].flatMap(([name, tree]) => placesIn(tree, `doc("${name}")`));
  /** The phases of upd:applyUpdates. */
  const phases: (() => void)[][] = [[], [], [], [], []];
  const used = new Set<string>();
  const expressions = dice.several(1, 6, () => {
    const { node: target, parent, path } = dice.pick(places);
    const isRoot = parent.kind === 'document';
    const siblings = (): Node[] => (target.kind === 'attribute' ? parent.attributes : parent.children);
    const splice = (offset: number, removed: number, added: Node[]) => {
      const at = siblings().indexOf(target);
      if (at >= 0) siblings().splice(at + offset, removed, ...added);
    };
    const fresh = (): [string, Node[]] => {
      const copied = dice.pick(places.filter(({ node }) => node.kind === 'element'));
      return dice.either(
        () => [`"t${++serial}"`, [node('text', '', `t${serial}`)]],
        () => [`(<n k="${++serial}"><a/>x</n>, <!--c-->)`, treeOf(`<n k="${serial}"><a/>x</n><!--c-->`).children],
        () => (xmlOf(copied.node).length > 300 ? ['()', []] : [copied.path, [structuredClone(copied.node)]]),
      );
    };
    const operation = onlyValues
      ? 'value'
      : dice.pick([
          'delete',
          'before',
          'after',
          'as first into',
          'as last into',
          'attribute',
          'replace',
          'value',
          'rename',
        ]);
    // The order of two insertions at one place is left open, and the other repeats are errors.
    const key = /before|after|into/.test(operation)
      ? `insert ${[...trees.values(), ...places.map(({ node }) => node)].indexOf(/into/.test(operation) ? target : parent)}`
      : operation + path;
    if (used.size === used.add(key).size) return '()';

    if (operation === 'value') {
      const value = onlyValues || !dice.oneIn(4) ? `v${++serial}` : '';
      if (target.kind !== 'element') phases[0].push(() => (target.value = value));
      else if (isRoot || (onlyValues && !(target.children.length === 1 && target.children[0].kind === 'text')))
        return '()';
      else phases[3].push(() => (target.children = [node('text', '', value)]));
      return `replace value of node ${path} with "${value}"`;
    }
    if (operation === 'rename' && target.name !== '') {
      const name = target.kind === 'element' ? dice.pick(['a', 'b', 'z']) : `r${++serial}`;
      phases[0].push(() => (target.name = name));
      return `rename node ${path} as "${name}"`;
    }
    if (operation === 'attribute' && target.kind === 'element') {
      const name = `n${++serial}`;
      phases[0].push(() => target.attributes.push(node('attribute', name, '1')));
      return `insert node attribute ${name} { 1 } into ${path}`;
    }
    const [source, nodes] = fresh();
    if (/into/.test(operation) && target.kind === 'element') {
      phases[1].push(() => target.children.splice(/first/.test(operation) ? 0 : Infinity, 0, ...nodes));
      return `insert nodes ${source} ${operation} ${path}`;
    }
    if (isRoot) return '()';
    if (target.kind !== 'attribute' && /before|after/.test(operation)) {
      phases[1].push(() => splice(operation === 'after' ? 1 : 0, 0, nodes));
      return `insert nodes ${source} ${operation} ${path}`;
    }
    if (target.kind !== 'attribute' && operation === 'replace') {
      phases[2].push(() => splice(0, 1, nodes));
      return `replace node ${path} with ${source}`;
    }
    phases[4].push(() => splice(0, 1, []));
    return `delete node ${path}`;
  });
  for (const step of phases.flat()) step();
  // Parsing again merges neighbouring text, and drops what is empty.
  for (const [name, tree] of trees) trees.set(name, treeOf(xmlOf(tree)));
  return expressions.join(', ');
}
