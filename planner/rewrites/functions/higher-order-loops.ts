/**
 * `for-each($s, $f)` → `for $x in $s return $f($x)`, and likewise `filter` → a predicate, `sort` → `order by`, and the
 * folds → a fold operator. The loops run in batches, and `direct-calls` can then put the function's body into them.
 */
import { resultRole } from '../../../xquery/casting/convert.js';
import { FN_NAMESPACE, lookupFunction } from '../../../xquery/functions/registry.js';
import { XArray } from '../../../xquery/model/array.js';
import { stringOf, xsInteger } from '../../../xquery/model/item.js';
import { atomicSequenceType, type SequenceType } from '../../../xquery/model/sequence-type.js';
import { findCollation } from '../../../xquery/operators/collation.js';
import { XS_BOOLEAN, XS_STRING } from '../../../xquery/types/atomic-type.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import {
  builtIn,
  conditionOn,
  constant,
  converted,
  filtered,
  flwor,
  forClause,
  letClause,
  scalar,
} from '../../algebra/build.js';
import type { Facts } from '../../algebra/facts.js';
import { NO_VARIABLE, type Clause, type Plan, type PlanOf } from '../../algebra/plan.js';
import { bottomUp } from '../../algebra/traverse.js';
import type { Variables } from '../../algebra/variables.js';
import { MAPS_AND_ARRAYS } from '../../algebra/yields.js';
import type { Scope } from '../scope.js';

const A_FUNCTION: SequenceType = { item: { kind: 'function' }, occurrence: '' };

/** A call of a function whose last argument is a function. */
class HigherOrderCall {
  readonly at: number;
  readonly args: readonly Plan[];
  /** They bind that function, and whatever else the loop uses. */
  readonly lets: Clause[] = [];
  readonly #action: Plan;

  constructor(
    private readonly plan: PlanOf<'call'>,
    private readonly variables: Variables,
  ) {
    this.at = plan.at;
    this.args = plan.args;
    this.#action = this.bindArgument(plan.args.length - 1, A_FUNCTION);
  }

  get takesArray(): boolean {
    return this.plan.definition.name.startsWith('array:');
  }

  roleOf(index: number): string {
    return `Argument ${index + 1} of ${this.plan.definition.name.replace('fn:', '')}()`;
  }

  newVariable(name?: string): PlanOf<'variable'> {
    return { kind: 'variable', at: this.at, id: this.variables.create(name) };
  }

  bindArgument(index: number, type: SequenceType | null = this.plan.definition.parameters[index]): Plan {
    const bound = this.newVariable();
    this.lets.push(letClause(bound.id, converted(this.args[index], type, this.roleOf(index), this.at)));
    return bound;
  }

  call(args: readonly Plan[]): Plan {
    return { kind: 'dynamic-call', at: this.at, target: this.#action, args };
  }

  library(prefix: 'map' | 'array', local: string, args: readonly Plan[]): Plan {
    return {
      kind: 'call',
      at: this.at,
      definition: lookupFunction(`${FN_NAMESPACE}/${prefix}`, local, args.length)!,
      args,
    };
  }
}

/** What a function goes through: the items of a sequence, or the members of an array by their positions. */
interface Members {
  readonly source: Plan;
  memberAt(item: Plan): Plan;
  /** The result, from clauses and what each of their tuples adds to it. */
  collect(clauses: readonly Clause[], member: Plan): Plan;
}

function membersOf(call: HigherOrderCall): Members {
  const { at } = call;
  if (!call.takesArray) return { source: call.args[0], memberAt: (item) => item, collect: flwor };
  const array = call.bindArgument(0);
  return {
    source: { kind: 'range', at, from: constant([xsInteger(1)], at), to: call.library('array', 'size', [array]) },
    memberAt: (position) => call.library('array', 'get', [array, position]),
    collect(clauses, member) {
      const wrapped = scalar('array', MAPS_AND_ARRAYS, at, [member], ([items]) => [new XArray([items])]);
      return scalar('join arrays', MAPS_AND_ARRAYS, at, [flwor(clauses, wrapped)], ([arrays]) => [
        new XArray(arrays.map((each) => (each as XArray).get(1))),
      ]);
    },
  };
}

function forEach(call: HigherOrderCall): Plan {
  const [{ source, memberAt, collect }, item] = [membersOf(call), call.newVariable('item')];
  return collect([forClause(item.id, source)], call.call([memberAt(item)]));
}

function filter(call: HigherOrderCall): Plan {
  const [{ source, memberAt, collect }, tested, item] = [
    membersOf(call),
    call.newVariable('.'),
    call.newVariable('item'),
  ];
  const test = converted(
    call.call([memberAt(tested)]),
    atomicSequenceType(XS_BOOLEAN),
    resultRole(call.roleOf(1)),
    call.at,
  );
  return collect([forClause(item.id, filtered(source, [conditionOn(tested.id, test)]))], memberAt(item));
}

function forEachPair(call: HigherOrderCall): Plan {
  const [first, position, second] = ['first', 'position', 'second'].map((name) => call.newVariable(name));
  const partner = filtered(call.bindArgument(1, null), [
    { kind: 'subscript', at: call.at, size: NO_VARIABLE, index: position },
  ]);
  return flwor(
    [forClause(first.id, call.args[0], position.id), forClause(second.id, partner)],
    call.call([first, second]),
  );
}

function forEachEntry(call: HigherOrderCall): Plan {
  const [map, key] = [call.bindArgument(0), call.newVariable('key')];
  return flwor(
    [forClause(key.id, call.library('map', 'keys', [map]))],
    call.call([key, call.library('map', 'get', [map, key])]),
  );
}

/** Null unless the collation is the default one or a known absolute URI. */
function sort(call: HigherOrderCall): Plan | null {
  const { at, args } = call;
  const given = args[1];
  if (given.kind !== 'constant' || given.value.length > 1) return null;
  const [uri] = given.value;
  const collation = uri instanceof Atomic && uri.type === XS_STRING ? findCollation(stringOf(uri))?.uri : undefined;
  if (uri && collation === undefined) return null;
  const [{ source, memberAt, collect }, item] = [membersOf(call), call.newVariable('item')];
  const key = {
    value: call.call([memberAt(item)]),
    descending: false,
    emptyGreatest: false,
    collation: collation ?? null,
    isSequence: true,
  };
  return collect([forClause(item.id, source), { kind: 'order-by', at, keys: [key], limit: Infinity }], memberAt(item));
}

function fold(call: HigherOrderCall, from: 'left' | 'right'): Plan {
  const { at, args } = call;
  const { source, memberAt } = membersOf(call);
  const [item, accumulator] = [call.newVariable('item'), call.newVariable('accumulator')];
  return {
    kind: 'fold',
    at,
    source: from === 'left' ? source : builtIn('reverse', [source], at),
    initial: args[1],
    item: item.id,
    accumulator: accumulator.id,
    parts: [],
    step: call.call(from === 'left' ? [accumulator, memberAt(item)] : [memberAt(item), accumulator]),
    testsAhead: false,
  };
}

const LOOPS: Readonly<Record<string, (call: HigherOrderCall) => Plan | null>> = {
  'fn:for-each': forEach,
  'fn:filter': filter,
  'fn:for-each-pair': forEachPair,
  'fn:sort': sort,
  'fn:fold-left': (call) => fold(call, 'left'),
  'fn:fold-right': (call) => fold(call, 'right'),
  'array:for-each': forEach,
  'array:filter': filter,
  'array:sort': sort,
  'array:fold-left': (call) => fold(call, 'left'),
  'array:fold-right': (call) => fold(call, 'right'),
  'map:for-each': forEachEntry,
};

/** A wrong function is an error even if nothing calls it. Where that shows, the built-in is left to raise it. */
function hasWrongFunction({ args, definition }: PlanOf<'call'>, facts: Facts): boolean {
  const [action, { item }] = [args[args.length - 1], definition.parameters[args.length - 1]];
  const wanted = item?.kind === 'function' ? item.signature?.parameters.length : undefined;
  if (action.kind === 'closure') return action.signature.parameters.length !== wanted;
  return action.kind === 'constant' || (facts.yields(action) & MAPS_AND_ARRAYS) === 0;
}

export function higherOrderLoops(root: Plan, { variables, facts }: Pick<Scope, 'variables' | 'facts'>): Plan {
  return bottomUp(root, (plan) => {
    const toLoop = plan.kind === 'call' && plan.definition.calling ? LOOPS[plan.definition.name] : undefined;
    if (plan.kind !== 'call' || !toLoop || hasWrongFunction(plan, facts)) return plan;
    const call = new HigherOrderCall(plan, variables);
    const loop = toLoop(call);
    return loop ? flwor(call.lets, loop) : plan;
  });
}
