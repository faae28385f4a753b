/** Higher-order functions, closures and windows. Saxon-HE 9.9 has no function items, so they are never portable. */
import { condition } from './conditions.js';
import { elements } from './elements.js';
import { lasting, moreClauses } from './flwor.js';
import { joinCondition } from './joins.js';
import { key, literal, someKind } from './keys.js';
import { result, summarized } from './results.js';
import {
  deeper,
  freshName,
  looping,
  unfocused,
  withSet,
  withValue,
  type Elements,
  type Kind,
  type Scope,
} from './scope.js';

/** A function of these parameters, spelled so that the planner knows it, or so that it cannot. */
function spelled(scope: Scope, parameters: readonly string[], body: string): string {
  const inline = (all: readonly string[]): string => `function(${all.join(', ')}) { ${body} }`;
  const [plain, name] = [inline(parameters), freshName(scope)];
  const places = parameters.map(() => '?').join(', ');
  return scope.dice.pick([
    plain,
    plain,
    `(let ${name} := ${plain} return ${name})`,
    `${inline([name, ...parameters])}(count(collection()), ${places})`,
    `(let ${name} := ${plain} return function($a${parameters.length > 1 ? ', $b' : ''}) { ${name}($a${parameters.length > 1 ? ', $b' : ''}) })`,
    `head((${plain}, count#1))`,
  ]);
}

function fold(scope: Scope, source: Elements, inside: Scope, item: string): string {
  const { dice } = scope;
  const all = freshName(scope);
  const node = inside.nodes[inside.nodes.length - 1];
  const own = (kind: Kind): string => `(${key(inside, node, kind, true)}, ${literal(scope, kind)})[1]`;
  const [first, next] = dice.either(
    () => [
      '0',
      `${all} + ${dice.oneIn(4) ? key(inside, node, 'integer', true) : own(dice.pick(['integer', 'number']))}`,
    ],
    () => ['1', `(${all} * 3 + ${own('integer')}) mod 1000`],
    () => ["''", `${all} || ${own('string')}`],
    () => ['()', `max((${all}, ${own('integer')}))`],
    () => ['0', `let $own := ${own('integer')} return if ($own > ${all}) then $own else ${all}`],
    () => ["'first'", `(${all}, ${result(inside)})`],
    () => ['()', `(${item}, ${all}[position() < 3])`],
    () => ['()', `if (${own('string')} = ${all}) then ${all} else (${all}, ${own('string')})`],
  );
  const step = dice.oneIn(2) ? next : `if (${condition(inside)}) then (${next}) else ${dice.pick([all, all, first])}`;
  const isLeft = !dice.oneIn(3);
  return `fold-${isLeft ? 'left' : 'right'}(${source.text}, ${first}, ${spelled(scope, isLeft ? [all, item] : [item, all], step)})`;
}

function window(outer: Scope, source: Elements): string {
  const { dice } = outer;
  const [all, start, end, from, to] = Array.from({ length: 5 }, () => freshName(outer));
  const atStart = withValue(looping(deeper(outer), source, start), from, 'integer');
  const atEnd = withValue(looping(atStart, { ...source, size: 2 }, end), to, 'integer');
  const opens = dice.oneIn(2) ? 'true()' : condition(atStart);
  const closes = dice.oneIn(2) ? `${to} - ${from} = ${dice.below(3)}` : condition(atEnd);
  const kind = dice.pick(['tumbling', 'sliding']);
  const hasEnd = kind === 'sliding' || dice.oneIn(2);
  const ending = hasEnd ? `${dice.pick(['', 'only'])} end ${end} at ${to} when ${closes}` : '';
  const head = `for ${kind} window ${all} in ${source.text} start ${start} at ${from} when ${opens} ${ending}`;
  const [text, scope] = moreClauses([head, withSet(hasEnd ? atEnd : atStart, all, source)], outer, 1);
  return `(${text} return ${result(deeper(scope))})`;
}

export function usingFunctionItems(scope: Scope): string {
  const { dice } = scope;
  const source = elements(deeper(scope));
  const item = freshName(scope);
  const inside = looping(unfocused(deeper(scope)), source, item);
  const node = inside.nodes[inside.nodes.length - 1];
  const ofItem = (body: string): string => spelled(scope, [item + dice.pick(['', '', ' as element()'])], body);
  const picked = (text: string): string => summarized(scope, { ...source, text, tree: lasting(source.tree) });
  const sortKey = (): string => key(inside, node, someKind(scope), dice.oneIn(2));
  return dice.either(
    () => `for-each(${source.text}, ${ofItem(result(inside))})`,
    () => picked(`filter(${source.text}, ${ofItem(`boolean(${joinCondition(inside)})`)})`),
    () => picked(`sort(${source.text}, (), ${ofItem(dice.oneIn(2) ? sortKey() : `count(${item}/*), ${sortKey()}`)})`),
    () => fold(scope, source, inside, item),
    () => fold(scope, source, inside, item),
    () => `(let $f := ${ofItem(result(inside))} return ${source.text} ! $f(.))`,
    () => `((for ${item} in ${source.text} return function() { ${result(inside)} }) ! .())`,
    () => window(scope, source),
  );
}
