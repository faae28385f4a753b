/** Nodes that the query builds or parses, both for printing and for navigating. */
import { elements, stored } from './elements.js';
import { loopOver, moreClauses } from './flwor.js';
import { callToTransform } from './functions.js';
import { key, someKind } from './keys.js';
import { result } from './results.js';
import { deeper, freshName, from, repeated, someNode, type Elements, type Scope } from './scope.js';

/** A default namespace would change the meaning of the paths inside, so elements with one get simple content. */
const TAGS = [
  ...['a', 'a', 'b', 'e', 'e', 'p:e'].map((name) => [name, '']),
  ['p:e', ' xmlns:p="urn:other"'],
  ['n:e', ' xmlns:n="urn:p" xmlns:u="urn:u"'],
  ['e', ' xmlns:s="urn:other"'],
];

/** Attributes, maps and such cannot follow children. */
function content(scope: Scope): string {
  const { dice } = scope;
  const node = someNode(scope);
  return dice.either(
    () => elements(deeper(scope)).text,
    () => node.text,
    () => from(node, dice.pick(['node()', 'text()', '*', '//text()', '//comment()'])),
    () => `data(${key(scope, node, someKind(scope), false)})`,
    () => `'', data(${from(node, '@k')}), ''`,
    () => `${result(deeper(scope))} ! (if (. instance of attribute()) then string() else .)`,
    () => (scope.depth > 0 ? constructedElement(deeper(scope)) : `root(${node.text})[*/@k = '3']`),
    () => dice.pick([`text { ${from(node, '@v')} }`, 'comment { 1 }', 'processing-instruction t { 2 }']),
  );
}

export function constructedElement(scope: Scope): string {
  const { dice } = scope;
  const node = someNode(scope);
  const [k, v] = [from(node, '@k'), from(node, '@v')];
  const copied = dice.pick(['', '', '', from(node, '@*'), `attribute k { ${v} }`, `${v}, attribute p:z { 1, 2 }`]);
  if (dice.oneIn(4)) {
    const name = dice.pick(['e', 'a', `{ (${from(node, 'node-name()')}, 'e')[1] }`, "{ QName('urn:q', 'a') }"]);
    return `element ${name} { ${[copied || '()', ...dice.several(0, 2, () => content(scope))].join(', ')} }`;
  }
  if (dice.oneIn(10)) return `<e xmlns="urn:q">{ ${node.text} }<f xmlns="">{ ${from(node, '*')} }</f></e>`;
  const [name, declarations] = dice.pick(TAGS);
  const written = [
    '',
    ` k="{ ${k} }"`,
    ` k="{ ${k} }" v="{ ${v} }"`,
    ` p:x="1" y="{ ${from(node, '*/@k')} }&lt;{ 1 }"`,
  ];
  const attributes = copied === '' ? `${dice.pick(written)}>` : `>{ ${copied} }`;
  const part = (): string => (dice.oneIn(6) ? dice.pick(['t', '<!--c-->', '<c>1</c>']) : `{ ${content(scope)} }`);
  return `<${name}${declarations}${attributes}${dice.several(0, 3, part).join('')}</${name}>`;
}

/** Rows of literal markup, with the values that the documents have. */
function literalRows({ dice, draft }: Scope): string[] {
  const value = (): string => dice.pick(draft.values);
  return dice.several(2, 6, () => {
    const name = dice.pick(['a', 'a', 'b']);
    const inside = dice.oneIn(3) ? `<c k="${value()}">${value()}</c>` : value();
    return `<${name} k="${value()}"${dice.oneIn(2) ? ` v="${value()}"` : ''}>${inside}</${name}>`;
  });
}

/** A row for each of some elements, often sorted or grouped. */
function reportRows(outer: Scope): string {
  const [clauses, scope] = moreClauses(loopOver(repeated(outer, 8), stored(outer)), outer, 1);
  const node = someNode(scope);
  const [k, v] = [from(node, '@k'), from(node, '@v')];
  const inside = scope.dice.pick([`${k}, ${v}`, `${k}, ${from(node, '*')}`, `${v}, ${node.text}`, `string(${k})`]);
  return `${clauses} return <a>{ ${inside} }</a>`;
}

function root(scope: Scope): string {
  const { dice } = scope;
  const [name, declarations] = dice.pick(TAGS);
  const wrapped = (inside: string): string => `<${name}${declarations}>${inside}</${name}>`;
  const copies = (): string => `{ ${(dice.oneIn(2) ? stored(scope) : elements(scope)).text} }`;
  const literal = (): string => literalRows(scope).join('');
  return dice.either(
    () => wrapped(copies()),
    () => wrapped(copies()),
    () => wrapped(`${copies()}t<b k="1">${copies()}</b>{ 1 }`),
    () => wrapped(`{ ${dice.pick(["doc('0.xml')", "doc('0.xml')/*/node()", 'collection()/*'])} }`),
    () => `<r xmlns="urn:q">{ collection()/*/* }</r>`,
    () => wrapped(`{ ${reportRows(scope)} }`),
    () => wrapped(`{ ${wrapped(copies())}/${dice.pick(['*', '.', '*/*', '*[2]'])} }`),
    () => wrapped(literal()),
    () => `document { ${wrapped(copies())} }/*`,
    () => `parse-xml('<r>${literal()}</r>')/*`,
    () => `parse-xml-fragment('${literal()}')`,
    () => `parse-xml(serialize(doc('0.xml')/*))/*`,
    () => callToTransform(scope, { text: "doc('0.xml')/*", tree: 'store', size: 1 }),
  );
}

/** Elements outside the store. */
export function temporaryTree(scope: Scope): Elements {
  const { dice } = scope;
  if (dice.oneIn(5)) {
    const rows = dice.oneIn(2) ? reportRows(scope) : literalRows(scope).join(', ');
    return { text: `(${rows})`, tree: null, size: 6 };
  }
  const steps = dice.pick(['/*', '/*', '/*', '//*', '//a', '//b', '/*/*']);
  return { text: root(scope) + steps, tree: freshName(scope, 'tree'), size: 14 };
}
