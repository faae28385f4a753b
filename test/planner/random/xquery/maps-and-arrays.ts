/** Maps and arrays that are built from the documents, and then read in a loop. */
import { keysOf } from './conditions.js';
import { elements } from './elements.js';
import { key, someKind } from './keys.js';
import { result } from './results.js';
import { deeper, freshName, looping, someNode, type Scope } from './scope.js';

export function usingMap(scope: Scope): string {
  const { dice } = scope;
  const [map, variable] = [freshName(scope), freshName(scope)];
  const source = elements(scope);
  const inside = looping(deeper(scope), source, variable);
  const kind = dice.pick(['string', 'string', 'integer', 'untyped'] as const);
  const entry = dice.pick([`map:entry($key, #)`, `map { $key: # }`]).replace('#', () => result(inside));
  const entries = `for ${variable} in ${source.text}, $key in ${key(inside, someNode(inside), kind, false)} return ${entry}`;
  const duplicates = dice.pick(['combine', 'combine', 'use-first', 'use-last']);
  const probes = `for $key in ${keysOf(scope, elements(deeper(scope)), kind)} return`;
  const use = dice.pick([
    `${probes} ${dice.pick([`${map}($key)`, `${map}?($key)`, `map:get(${map}, $key)`])}`,
    `${probes} map:contains(${map}, $key)`,
    `${probes} (map:size(map:put(${map}, $key, 1)), count(map:keys(map:remove(${map}, $key))), map:size(${map}))`,
    `for $key in map:keys(${map}) order by $key return ($key, ${map}($key))`,
    `count(${map}?*)`,
  ]);
  return `(let ${map} := map:merge(${entries}, map { 'duplicates': '${duplicates}' }) return (${use}))`;
}

export function usingArray(scope: Scope): string {
  const { dice } = scope;
  const array = freshName(scope);
  const members = dice.either(
    () => `array { ${keysOf(scope, elements(scope), someKind(scope))} }`,
    () => `array { ${elements(scope).text} }`,
    () => `[${dice.several(1, 3, () => result(deeper(scope))).join(', ')}]`,
    () => `array:join(${elements(scope).text} ! [@k, *])`,
  );
  const each = `for $index in 1 to array:size(${array}) return`;
  const use = dice.pick([
    `${each} ${dice.pick([`${array}($index)`, `count(${array}?($index))`])}`,
    `${each} (array:put(${array}, $index, 0)?1, array:append(${array}, $index)?(array:size(${array}) + 1))`,
    `${each} array:subarray(${array}, $index)?*[1]`,
    `array:reverse(${array})?*`,
    `array:flatten([${array}, 1])`,
    `data(${array})`,
    `string(<e>{ data(${array}) }</e>)`,
  ]);
  return `(let ${array} := ${members} return (${use}))`;
}
