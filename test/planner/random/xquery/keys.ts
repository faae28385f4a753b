/** Atomic values: the keys of an element, and the values that they are compared with. */
import { mayFail } from '../../risks.js';
import { from, someNode, type Elements, type Kind, type Scope } from './scope.js';

const KINDS: readonly Kind[] = [
  ...(['untyped', 'untyped', 'untyped', 'untyped', 'untyped', 'string', 'string', 'string'] as const),
  ...(['integer', 'integer', 'number', 'number', 'number', 'date', 'boolean'] as const),
];
const ONE_ATTRIBUTE = ['@k', '@k', '@k', '@k', '@v', '@v', '@v', '*[1]/@k', '../@k', 'b[last()]/@v'];
const ONE_NODE = ['.', 'a[1]', 'c[1]', 'text()[1]', 'following-sibling::*[1]/@k', 'preceding-sibling::*[1]/@v'];
const ATTRIBUTES = ['*/@k', '*/@k', 'b/@v', '//@v', '*[@v]/@k', 'ancestor::*/@k'];
const NODES = ['@*', 'a', 'b', 'c', '*', 'c/text()', '//text()', '*/*'];

export function someKind({ dice }: Scope): Kind {
  return dice.pick(KINDS);
}

/** Whether to write something here that is likely to fail. */
export function dares({ dice, draft, safe }: Scope): boolean {
  return !safe && draft.reckless && dice.oneIn(2);
}

export function attributesOf({ dice }: Scope, node: Elements, single: boolean): string {
  if (single || dice.oneIn(2)) return from(node, dice.pick(ONE_ATTRIBUTE));
  return dice.oneIn(5) ? `(${from(node, '@v')}, ${from(node, '@k')})` : from(node, dice.pick(ATTRIBUTES));
}

function nodesOf(scope: Scope, node: Elements, single: boolean): string {
  const { dice } = scope;
  if (!dice.oneIn(4)) return attributesOf(scope, node, single);
  const steps = dice.pick(single || dice.oneIn(3) ? ONE_NODE : NODES);
  return steps === '.' ? node.text : from(node, steps);
}

/** A key of an element, as an operand of any operator. With `single` it is at most one value. */
export function key(scope: Scope, node: Elements, kind: Kind, single: boolean): string {
  const { dice } = scope;
  scope.draft.work += scope.rows;
  const one = (): string => nodesOf(scope, node, true);
  const some = (): string => nodesOf(scope, node, single);
  // Sorting the nodes of a path is safe, since they are all in the tree of `node`.
  const each = (call: string): string => some() + dice.pick(['/', ' ! ']) + call;
  const castable = (type: string): string => `${some()}[. castable as ${type}]${dice.pick(['/', ' ! '])}${type}(.)`;
  // Saxon gives a whole quotient the type xs:integer, which the spec allows.
  const half = scope.draft.portable ? '(. * 0.5)' : '(. div 2)';
  switch (kind) {
    case 'untyped':
      return dice.either(some, some, some, some, some, some, () =>
        dice.pick([`data(${some()})`, `(${nodesOf(scope, node, false)})[1]`, `(${one()}, ${one()})[1]`]),
      );
    case 'string':
      return dice.either(
        () => `string(${one()})`,
        () => `string(${one()})`,
        () => each(dice.pick(['string()', 'normalize-space()', 'substring(., 1, 1)'])),
        () => `${dice.pick(['lower-case', 'normalize-space', 'xs:string'])}(${one()})`,
        () =>
          dice.pick([`substring(${one()}, 1, 1)`, `translate(${one()}, '12', '2')`, `replace(${one()}, '^.', '1')`]),
        () => `(${some()}${dice.pick(['/string()', ' ! string(.)'])}, ${literal(scope, 'string')})[1]`,
        () => dice.pick([`concat(${one()}, '|', ${one()})`, `string-join(${nodesOf(scope, node, false)}, '')`]),
        () => `${dice.pick(['name', 'local-name'])}(${dice.pick([node.text, from(node, '..'), from(node, '*[1]')])})`,
        () => (single ? `(${one()} || '')` : `tokenize(${one()}${dice.pick(['', ", '\\.'"])})`),
      );
    case 'integer':
      if (dares(scope)) {
        return mayFail('integer', dice.pick([`xs:integer(string(${one()}))`, `(2 idiv count(${some()}))`]));
      }
      return dice.either(
        () => castable('xs:integer'),
        () => castable('xs:integer'),
        () => `count(${from(node, dice.pick(['*', 'a', '@*', '//b', 'ancestor::*', 'preceding-sibling::*']))})`,
        () => `string-length(${one()})`,
        () => `(try { xs:integer(${one()}) } catch * { 0 })`,
        () => `(${key(scope, node, 'integer', true)} ${dice.pick(['+ 1', '- 1', 'mod 2', '* 2'])})`,
      );
    case 'number':
      if (dares(scope)) return mayFail('number', `xs:double(string(${one()}))`);
      return dice.either(
        () => `number(${one()})`,
        () => `number(${one()})`,
        () => each('number()'),
        () => castable(dice.pick(['xs:decimal', 'xs:decimal', 'xs:double'])),
        () => `${castable('xs:integer')} ! ${dice.pick([half, 'xs:float(.)'])}`,
        () => `(number(${one()}) ${dice.pick(['+ 1', '- 1', '* 2'])})`,
        () => key(scope, node, 'integer', single),
      );
    case 'date': {
      const start = `xs:date('2020-01-15${dice.pick(['Z', 'Z', '+01:00'])}')`;
      return `${castable('xs:integer')} ! (${start} + xs:dayTimeDuration('P1D') * (. mod 100))`;
    }
    case 'boolean':
      return dice.pick([`exists(${some()})`, `(${one()} = ${literal(scope, 'string')})`]);
  }
}

export function literal({ dice, draft }: Scope, kind: Kind): string {
  switch (kind) {
    case 'untyped':
      return `xs:untypedAtomic('${dice.pick(draft.values)}')`;
    case 'string':
      return `'${dice.oneIn(8) ? dice.pick(['a', 'b', '']) : dice.pick(draft.values)}'`;
    case 'integer':
      return dice.pick(['0', '1', '1', '2', '2', '3']);
    case 'number':
      return dice.pick(['1', '2', '2.0', '1.5', '1e0', '1.5e0', '0', 'xs:float(2)']);
    case 'date':
      return "xs:date('2020-01-17Z')";
    case 'boolean':
      return dice.pick(['true()', 'false()']);
  }
}

/** Values of the two kinds can be compared without an error. */
export function areComparable(one: Kind, other: Kind): boolean {
  const family = (kind: Kind): Kind => (kind === 'untyped' ? 'string' : kind === 'integer' ? 'number' : kind);
  return family(one) === family(other);
}

/** What a key of `node` is compared with. If it can, it depends on another variable, which makes the test a join. */
export function probe(scope: Scope, node: Elements, kind: Kind, single: boolean): string {
  const { dice } = scope;
  const variables = scope.values.filter((each) => areComparable(each.kind, kind) && (each.single || !single));
  const others = scope.nodes.filter((other) => other.text !== node.text);
  if (variables.length > 0 && (others.length === 0 || dice.oneIn(2)) && !dice.oneIn(8)) {
    return dice.pick(variables).text;
  }
  if (others.length > 0 && !dice.oneIn(8)) return key(scope, dice.pick(others), kind, single);
  if (dice.oneIn(8)) return key(scope, someNode(scope), kind, single);
  const constant = (): string => literal(scope, kind === 'untyped' && !dice.oneIn(6) ? 'string' : kind);
  return single || !dice.oneIn(4) ? constant() : `(${dice.several(2, 6, constant).join(', ')})`;
}

/** At most one integer, small enough to be a position. It is a variable if there is one. */
export function smallInteger(scope: Scope): string {
  const { dice } = scope;
  const variables = scope.values.filter(({ kind, single }) => kind === 'integer' && single);
  if (variables.length === 0 || dice.oneIn(6)) return dice.pick(['1', '1', '2', '2', '3']);
  const { text } = dice.pick(variables);
  return dice.pick([text, text, text, `(${text} + 1)`, `(${text} - 1)`]);
}
