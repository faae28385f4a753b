/** Random queries in all of XQuery. `scope.ts` says what the other files here know, and `../../risks.ts` marks errors. */
import type { Dice } from '../dice.js';
import { temporaryTree } from './constructors.js';
import { elements } from './elements.js';
import { flwor, loopOver, tallies } from './flwor.js';
import { usingFunctionItems } from './function-items.js';
import { join } from './joins.js';
import { lookup } from './lookups.js';
import { result, summarized } from './results.js';
import { NO_VARIABLES, type Draft, type Scope } from './scope.js';

/** Many quick queries find more faults than a few slow ones. */
const MOST_WORK = 700;

export interface Query {
  readonly prolog: string;
  readonly body: string;
}

function body(scope: Scope): string {
  const { dice } = scope;
  const eachOf = (source = elements(scope)): string => {
    const [loop, inside] = loopOver(scope, source);
    return `${loop} return ${result(inside)}`;
  };
  return dice.either(
    () => lookup(scope),
    () => lookup(scope),
    () => lookup(scope),
    () => join(scope),
    () => join(scope),
    () => join(scope),
    () => flwor(scope),
    () => flwor(scope),
    () => (dice.oneIn(2) ? tallies(scope) : flwor(scope)),
    () => eachOf(),
    () => (scope.draft.portable ? eachOf() : usingFunctionItems(scope)),
    () => eachOf(temporaryTree({ ...scope, depth: 0 })),
    () => summarized(scope, elements({ ...scope, depth: scope.depth + 1 })),
    () => result(scope),
    () => {
      const loop = dice.oneIn(2) ? join(scope) : flwor(scope);
      return dice.pick([`count(${loop})`, `${loop}[position() <= 3]`, `${loop}[last()]`, `head(${loop})`]);
    },
  );
}

/** `values` are those of the documents' attributes. */
export function randomQuery(dice: Dice, values: readonly string[], portable: boolean): Query {
  const draft: Draft = { portable, values, reckless: dice.oneIn(8), declarations: new Map(), names: 0, work: 0 };
  const depth = dice.pick([1, 1, 1, 2, 2, 2, 2, 3]);
  const text = body({ ...NO_VARIABLES, dice, draft, depth, rows: 1, rooted: true, safe: false });
  if (draft.work > MOST_WORK) return randomQuery(dice, values, portable);
  // Some expressions are made and then not chosen, which leaves declarations that nothing uses.
  let prolog = '';
  for (const [name, declaration] of [...draft.declarations].reverse()) {
    if ((prolog + text).match(/(\$global|local:f)\d+/g)?.includes(name)) prolog = `${declaration}\n${prolog}`;
  }
  return { prolog, body: text };
}
