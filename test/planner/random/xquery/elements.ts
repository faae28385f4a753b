/** Expressions that give elements: paths, filters, positions, set operators, and trees that the query builds. */
import { condition } from './conditions.js';
import { temporaryTree } from './constructors.js';
import { flworOfElements } from './flwor.js';
import { callForElements, globalElements } from './functions.js';
import { smallInteger } from './keys.js';
import { deeper, focused, from, isCrowded, someNode, STORE, type Elements, type Scope } from './scope.js';

const NAMES = ['a', 'a', 'a', 'b', 'b', 'c', '*', '*', '*', '*'];
const RARE_NAMES = ['p:*', '*:a', 'q:*', 'element(b)', '(a | b)', '(c, a)'];
const SIDEWAYS = ['preceding-sibling', 'following-sibling', 'preceding-sibling', 'following-sibling'];
const OTHER_AXES = ['ancestor', 'ancestor-or-self', 'parent', 'descendant', 'descendant-or-self', 'self'];

export function sidewaysAxis({ dice }: Scope): string {
  return dice.oneIn(3) ? dice.pick(['preceding', 'following']) : dice.pick(SIDEWAYS);
}

export function elementName({ dice }: Scope): string {
  return dice.pick(NAMES);
}

/** A predicate on positions, against constants and variables. */
export function position(scope: Scope): string {
  const { dice } = scope;
  const bound = smallInteger(scope);
  if (dice.oneIn(2)) return dice.pick(['1', 'last()', bound, bound]);
  return dice.pick([
    `position() ${dice.pick(['<', '<=', '>', '>=', '=', '!=', 'lt', 'ge'])} ${bound}`,
    `position() ${dice.pick(['<', '<=', '>'])} ${bound}`,
    `${bound} ${dice.pick(['<', '>=', 'eq'])} position()`,
    `position() = (${bound} to ${bound} + ${dice.below(3)})`,
    `position() = (${bound}, 1)`,
    `position() >= ${bound} and position() < ${bound} + 2`,
    `position() > last() - ${bound}`,
    `last() - ${bound}`,
    `${bound} div 2`,
    `position() < ${bound} * 1.5`,
    'position() mod 2 = 1',
  ]);
}

/** Adds predicates. They filter the last step of the text, unless it is in parentheses. */
export function filtered(scope: Scope, source: Elements): Elements {
  const { dice } = scope;
  const inside = focused(deeper(scope), source);
  const predicates = dice.several(1, dice.oneIn(3) ? 2 : 1, () =>
    dice.oneIn(3) ? `[${position(inside)}]` : `[${condition(inside)}]`,
  );
  return { ...source, text: source.text + predicates.join(''), size: Math.ceil(source.size * 0.7) };
}

export function grouped(source: Elements): Elements {
  return { ...source, text: `(${source.text})` };
}

function step(scope: Scope, source: Elements): Elements {
  const { dice } = scope;
  const name = elementName(scope);
  const [steps, growth] = dice.either<[string, number]>(
    () => [name, 1.5],
    () => [name, 1.5],
    () => [dice.oneIn(4) ? dice.pick(RARE_NAMES) : '*', 2],
    () => [`//${name}`, 3],
    () => [`${sidewaysAxis(scope)}::${name}`, 3],
    () => [dice.oneIn(3) ? `../${name}` : `${dice.pick(OTHER_AXES)}::${dice.pick(['*', name])}`, 2],
  );
  const size = Math.min(source.size * growth, 16);
  if (source.tree !== null) return { text: from(source, steps), tree: source.tree, size };
  return { text: `(${source.text} ! ${steps.replace(/^\/\//, './/')})`, tree: null, size };
}

/** Elements from all over the store. */
export function stored({ dice, rooted }: Scope): Elements {
  const root = rooted && !dice.oneIn(4) ? '' : dice.pick(['collection()', 'collection()', "doc('0.xml')"]);
  const path = dice.pick(['//a', '//a', '//a', '//b', '//b', '//*', '/*/a', '/*/*', '/*/*', '/*/*/*', '//*[@k]']);
  return { text: root + path, tree: STORE, size: path.startsWith('//*') ? 16 : 8 };
}

/** Elements that are reached by going up from one, so that many loop rounds reach the same ones. */
export function reachedFromAbove(scope: Scope, node: Elements): Elements {
  const { dice } = scope;
  const name = elementName(scope);
  const text = dice.pick([
    from(node, `../${name}`),
    from(node, `../${name}`),
    from(node, `../../*/${name}`),
    from(node, `ancestor::*[last()]//${name}`),
    from(node, `ancestor::${dice.pick(['r', 'a', '*'])}/${name}`),
    `root(${node.text})//${name}`,
    from(node, `root()/*/${name}`),
  ]);
  return { text, tree: node.tree, size: 6 };
}

function start(scope: Scope): Elements {
  const { dice, nodes, sets } = scope;
  if (isCrowded(scope)) return step(scope, someNode(scope));
  if (sets.length > 0 && dice.oneIn(2)) return dice.oneIn(2) ? dice.pick(sets) : step(scope, dice.pick(sets));
  if (nodes.length > 0 && dice.oneIn(2)) {
    return dice.oneIn(3) ? reachedFromAbove(scope, someNode(scope)) : step(scope, someNode(scope));
  }
  return dice.oneIn(10) ? globalElements(scope) : stored(scope);
}

function combined(scope: Scope): Elements {
  const { dice } = scope;
  const [left, right] = [elements(deeper(scope)), elements(deeper(scope))];
  const tree = left.tree === right.tree ? left.tree : null;
  const operator = tree === null ? ',' : dice.pick([',', '|', '|', 'except', 'except', 'intersect']);
  const size = operator.length === 1 ? left.size + right.size : left.size;
  if (dice.oneIn(5)) {
    return { text: `(if (${condition(deeper(scope))}) then ${left.text} else ${right.text})`, tree, size };
  }
  return { text: `(${left.text} ${operator} ${right.text})`, tree, size };
}

function rearranged(scope: Scope, source: Elements): Elements {
  const { dice } = scope;
  const { text } = source;
  const bound = `(${smallInteger(scope)}, 1)[1]`;
  const calls = [`reverse(${text})`, `tail(${text})`, `head(${text})`, `remove(${text}, 2)`, `(${text})`, `(${text})`];
  calls.push(`subsequence(${text}, ${bound})`, `subsequence(${text}, ${dice.pick(['1', '2', bound])}, ${bound})`);
  calls.push(`array { ${text} }?*`, `map { 'm': ${text} }?m`, `(${text} treat as element()*)`);
  if (source.tree !== null) calls.push(`outermost(${text})`, `innermost(${text})`);
  return { ...source, text: dice.pick(calls) };
}

/** `a ! b` keeps the duplicates and the order that `a/b` removes. */
function mapped(scope: Scope, source: Elements): Elements {
  const inner = elements(focused(deeper(scope), source));
  const tree = inner.tree === STORE || inner.tree === source.tree ? inner.tree : null;
  // Saxon 9.9 takes `a/(//b)` for `//b`, even if there is no `a`.
  const slash = tree !== null && source.tree !== null && !scope.draft.portable && scope.dice.oneIn(2);
  const text = `(${source.text}${slash ? '/' : ' ! '}(${inner.text}))`;
  return { text, tree, size: slash ? 12 : source.size * inner.size };
}

export function elements(scope: Scope): Elements {
  const { dice } = scope;
  scope.draft.work += 4 * scope.rows;
  if (scope.depth <= 0) return start(scope);
  const inner = (): Elements => elements(deeper(scope));
  const plain = [
    () => start(scope),
    () => start(scope),
    () => filtered(scope, start(scope)),
    () => filtered(scope, start(scope)),
    () => step(scope, filtered(scope, start(scope))),
    () => filtered(scope, step(scope, inner())),
  ];
  if (isCrowded(scope) || dice.oneIn(2)) return dice.either(...plain);
  return dice.either(
    () => filtered(scope, grouped(inner())),
    () => combined(scope),
    () => rearranged(scope, inner()),
    () => mapped(scope, inner()),
    () => flworOfElements(deeper(scope)),
    () => callForElements(deeper(scope)),
    () => temporaryTree(deeper(scope)),
  );
}
