/** Declared functions and global variables. Each is declared when an expression first needs it. */
import { condition, keysOf } from './conditions.js';
import { temporaryTree } from './constructors.js';
import { elements, stored } from './elements.js';
import { lasting } from './flwor.js';
import { search } from './joins.js';
import { key, literal, someKind } from './keys.js';
import { result } from './results.js';
import { deeper, freshName, looping, NO_VARIABLES, repeated, someNode, withSet, withValue } from './scope.js';
import type { Elements, Kind, Scope } from './scope.js';

const TYPES: Record<Kind, readonly string[]> = {
  untyped: ['xs:untypedAtomic', 'xs:anyAtomicType', 'item()'],
  string: ['xs:string'],
  integer: ['xs:integer', 'xs:decimal'],
  number: ['xs:numeric', 'xs:double'],
  date: ['xs:date'],
  boolean: ['xs:boolean'],
};

/** `write` gives all that follows the name, and may call the function. */
function declare(scope: Scope, write: (name: string) => string): string {
  const name = freshName(scope, 'local:f');
  scope.draft.declarations.set(name, `declare function ${name}${write(name)};`);
  return name;
}

function bodyScope(scope: Scope): Scope {
  return { ...scope, ...NO_VARIABLES, rooted: false };
}

function maybeTyped({ dice }: Scope, ...types: string[]): string {
  return dice.oneIn(3) ? '' : ` as ${dice.pick(types)}`;
}

export function globalElements(outer: Scope): Elements {
  const scope = { ...bodyScope(outer), rooted: true, safe: true, rows: 1, depth: Math.min(outer.depth, 1) - 1 };
  const source = scope.depth >= 0 && scope.dice.oneIn(2) ? temporaryTree(scope) : stored(scope);
  const name = freshName(scope, '$global');
  scope.draft.declarations.set(name, `declare variable ${name}${maybeTyped(scope, 'element()*')} := ${source.text};`);
  return { ...source, text: name };
}

/** Calls a new function of some elements, one element and some values. */
function call(
  scope: Scope,
  source: Elements,
  node: Elements,
  returns: string,
  body: (inside: Scope) => string,
): string {
  const { dice } = scope;
  const [kind, single] = [someKind(scope), dice.oneIn(2)];
  // An untyped argument is cast to the type of its parameter.
  const given = kind === 'string' && dice.oneIn(2) ? 'untyped' : kind;
  const type = ` as ${dice.pick(TYPES[kind])}${single ? '?' : '*'}`;
  const parameters = [
    `$items${maybeTyped(scope, 'element()*', 'node()*', 'item()*')}`,
    `$node${maybeTyped(scope, 'element()?', 'node()?')}`,
    `$value${given === kind && dice.oneIn(3) ? '' : type}`,
  ];
  const known = withValue(withSet(bodyScope(scope), '$items', source), '$value', kind, single);
  const inside = looping(known, { ...node, size: 1 }, '$node');
  const name = declare(scope, () => `(${parameters.join(', ')})${returns} { ${body(inside)} }`);
  const variables = scope.values.filter((each) => each.kind === given && (each.single || !single));
  const value = variables.length > 0 ? dice.pick(variables).text : key(scope, node, given, single);
  return `${name}(${source.text}, ${node.text}, ${value})`;
}

function callOfElements(scope: Scope, source: Elements, body: (inside: Scope) => Elements): Elements {
  let returned = source;
  const returns = maybeTyped(scope, 'element()*', 'node()*');
  const text = call(scope, source, someNode(scope), returns, (inside) => (returned = body(inside)).text);
  return { text, tree: lasting(returned.tree), size: returned.size };
}

/** A join whose source is a parameter, or is found inside the function. */
export function callToSearch(scope: Scope, source: Elements): Elements {
  return callOfElements(scope, source, (inside) =>
    search(inside, scope.dice.pick([inside.sets[0], inside.sets[0], stored(inside)])),
  );
}

export function callForElements(scope: Scope): Elements {
  const source = elements(scope);
  if (!scope.dice.oneIn(3)) return callOfElements(scope, source, elements);
  const inside = looping(bodyScope(deeper(scope)), { ...source, size: source.size * 3 }, '$node');
  const axis = scope.dice.pick(['*', 'following-sibling::*[1]', 'parent::*']);
  const name = declare(
    scope,
    (self) =>
      `($nodes) { for $node in $nodes return (if (${condition(inside)}) then $node else (), ${self}($node/${axis})) }`,
  );
  return { text: `${name}(${source.text})`, tree: lasting(source.tree), size: source.size * 2 };
}

export function callForCondition(scope: Scope, node: Elements): string {
  const returns = maybeTyped(scope, 'xs:boolean');
  return call(scope, elements(scope), node, returns, (inside) => `boolean(${condition(inside)})`);
}

/** A recursive copy of `node` that renames, drops and adds things. It gives one element for one element. */
export function callToTransform(scope: Scope, node: Elements): string {
  const { dice } = scope;
  const inside = looping(bodyScope({ ...scope, depth: 0 }), { ...node, size: 20 }, '$node');
  const name = declare(scope, (self) => {
    const children = dice.pick([
      `for $child in $node/node() return ${self}($child)`,
      `$node/node() ! ${self}(.)`,
      `for $child in $node/node() return if ($child/self::c) then $child else ${self}($child)`,
      `reverse($node/*) ! ${self}(.)`,
    ]);
    const copy = `element { ${dice.pick(['node-name($node)', 'node-name($node)', 'local-name($node)'])} } { $node/@*, ${children} }`;
    const special = dice.either(
      () => `<b k="{ ${key(inside, someNode(inside), 'string', true)} }">{ ${children} }</b>`,
      () => `(if (${condition(deeper(inside))}) then ${copy} else $node)`,
      () => `<p:w>{ ${copy}/(@*, node()) }</p:w>`,
    );
    const leaf = dice.pick(['$node', '$node', 'text { normalize-space($node) }', '()']);
    const cases = `case element(${dice.pick(['a', 'b'])}) return ${special} case element() return ${copy}`;
    return `($node${maybeTyped(scope, 'node()')})${maybeTyped(scope, 'node()?')} { typeswitch ($node) ${cases} default return ${leaf} }`;
  });
  return `(${node.text} ! ${name}(.))`;
}

/** A head and tail recursion with an accumulator. */
function callToFold(scope: Scope): string {
  const { dice } = scope;
  const source = elements(scope);
  const inside = looping(bodyScope(deeper(scope)), source, '$node');
  const own = (kind: Kind): string => `(${key(inside, someNode(inside), kind, true)}, ${literal(scope, kind)})[1]`;
  const [first, next, last] = dice.either(
    () => ['0', `$so-far + ${own('number')}`, '#'],
    () => ["''", `concat($so-far, ${own('string')})`, '#'],
    () => ['()', `if (${own('string')} = $so-far) then $so-far else ($so-far, ${own('string')})`, '#'],
    () => ['()', `if (${condition(inside)}) then ($node, $so-far) else $so-far`, '#'],
    () => ['[]', `array:append($so-far, ${own('integer')})`, '#?*'],
    () => [
      'map {}',
      `let $key := ${own('string')} return map:put($so-far, $key, ($so-far($key), 0)[1] + 1)`,
      '(let $map := # for $key in map:keys($map) order by $key return ($key, $map($key)))',
    ],
  );
  const name = declare(scope, (self) => {
    const again = `let $node := ${dice.pick(['head($rest)', '$rest[1]'])} return ${self}(${dice.pick(['tail($rest)', '$rest[position() > 1]', 'subsequence($rest, 2)'])}, ${next})`;
    const body = dice.pick([`if (empty($rest)) then $so-far else ${again}`, `if ($rest) then ${again} else $so-far`]);
    return `($rest${maybeTyped(scope, 'element()*')}, $so-far) { ${body} }`;
  });
  return last.replace('#', () => `${name}(${source.text}, ${first})`);
}

/** Recursions over a tree, over numbers, and to a fixed point. */
function callToRecurse(scope: Scope): string {
  const { dice } = scope;
  const node = someNode(scope).text;
  const integer = maybeTyped(scope, 'xs:integer');
  const [text, given] = dice.pick([
    [`($n)${integer} { if ($n/*) then 1 + max(for $c in $n/* return SELF($c)) else 1 }`, node],
    [`($n as element()?) as xs:string { concat('(', name($n), string-join($n/* ! SELF(.), ' '), ')') }`, node],
    [
      `($n, $sum${integer}) { if (empty($n)) then $sum else SELF($n/following-sibling::*[1], $sum + count($n/*)) }`,
      `${node}, 0`,
    ],
    [`($n${integer})${integer} { if ($n < 2) then $n else SELF($n - 1) + SELF($n - 2) }`, `count(${node}/@*) + 2`],
    [`($n${integer}) { if ($n = 0) then () else (SELF($n - 1), <i>{ $n }</i>) }`, `count(${node}/@*)`],
    [
      '($todo as xs:string*, $seen as xs:string*) { if (empty($todo)) then count($seen) else ' +
        'SELF(distinct-values(collection()//*[@k = $todo]/@v)[not(. = ($seen, $todo))], ($seen, $todo)) }',
      `distinct-values(${keysOf(scope, someNode(scope), 'untyped')}), ()`,
    ],
  ]);
  return `${declare(scope, (self) => text.replaceAll('SELF', self))}(${given})`;
}

export function callForResult(scope: Scope): string {
  const { dice } = scope;
  return dice.either(
    () => call(scope, elements(scope), someNode(scope), maybeTyped(scope, 'item()*'), result),
    () => callToFold(scope),
    () => callToRecurse(repeated(scope, 4)),
    () => callToTransform(scope, someNode(scope)),
  );
}
