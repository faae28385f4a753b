/**
 * How often a plan's value changes. The level of a variable is the number of loops around its binding, where a predicate
 * is a loop too, and the level of a plan is the highest among what it depends on. Level 0 is the same for a whole query.
 *
 * A plan that uses a node only through `..`, `ancestor::` or `root()` depends on that *anchor*, and not on the node.
 * Many nodes share an anchor, so its level is half a loop lower.
 */
import { isUpward } from '../../algebra/axes.js';
import { variable } from '../../algebra/build.js';
import { callsIn } from '../../algebra/call-graph.js';
import { NO_VARIABLE, type Plan, type PlanOf, type Sharing } from '../../algebra/plan.js';
import {
  mapClause,
  mapFold,
  mapList,
  mapOperands,
  mapPredicate,
  mapPredicates,
  visiting,
} from '../../algebra/traverse.js';
import { boundBy, boundByClause, isVariable } from '../../algebra/variables.js';
import { argumentOf } from '../normal-form/comparisons.js';
import type { Scope } from '../scope.js';

interface Dependency {
  /** A variable, or an anchor. */
  readonly key: Plan;
  /** The variable that the key is, or starts from. */
  readonly variable: number;
}

/** In a function's body: the parameters that many calls are likely to share, and the others. */
const SHARED_PARAMETER = 1;
const CHANGING_PARAMETER = 2;

/** The variable from which the plan only goes up, or null. */
function anchoredAt(plan: Plan): number | null {
  const ascends =
    plan.kind === 'step' && isUpward(plan.axis) && plan.predicates.every(({ kind }) => kind === 'positions');
  const input = ascends || plan.kind === 'root' ? plan.input : argumentOf(plan, 'fn:root');
  return input && (input.kind === 'variable' ? input.id : anchoredAt(input));
}

export class Levels {
  /** The level at which the body itself runs. */
  readonly start: number;
  readonly #scope: Scope;
  readonly #levels = new Map<number, number>();
  readonly #parameters = new Set<number>();
  /** A variable that is computed from others depends on what those do. */
  readonly #derived = new Map<number, readonly Dependency[]>();
  readonly #direct = new Map<Plan, readonly Dependency[]>();

  constructor(scope: Scope, owner: number) {
    this.#scope = scope;
    this.start = owner < 0 ? 0 : CHANGING_PARAMETER;
    if (owner < 0) return;
    const { parameters, body } = scope.program.functions[owner];
    const ownCalls = callsIn(body!).filter(({ index }) => index === owner);
    parameters.forEach(({ variable: id, type, isCaptured }, i) => {
      const isShared =
        ownCalls.length > 0 ? ownCalls.every(({ args }) => isVariable(args[i], id)) : type?.item?.kind === 'node';
      this.#levels.set(id, isShared || isCaptured ? SHARED_PARAMETER : CHANGING_PARAMETER);
      this.#parameters.add(id);
    });
  }

  /** `except` is a variable that does not count. */
  of(plan: Plan, except = NO_VARIABLE): number {
    let level = 0;
    for (const dependency of this.#directOf(plan)) {
      if (dependency.variable !== except) level = Math.max(level, this.#levelOf(dependency));
    }
    return level;
  }

  isAnchor(plan: Plan): boolean {
    return anchoredAt(plan) !== null;
  }

  /** The keys that decide the plans' values. */
  sharingOf(plans: readonly Plan[], except = NO_VARIABLE): Sharing<Plan> {
    const all = this.#resolve(plans.flatMap((plan) => this.#directOf(plan)).filter((each) => each.variable !== except));
    const whole = new Set(all.filter(({ key }) => key.kind === 'variable').map((each) => each.variable));
    const anchors = new Set(all.filter((each) => !whole.has(each.variable)).map(({ key }) => key));
    if (anchors.size > 0) this.#scope.note('share-roots');
    const keys = [...whole].map((id) => variable(id, plans[0].at)).concat([...anchors]);
    return { keys, recurs: anchors.size > 0 || [...whole].some((id) => this.#parameters.has(id)) };
  }

  /** Maps the operands of a plan that runs at `level`, each with the level at which it runs. */
  mapOperands(plan: Plan, level: number, map: (operand: Plan, level: number) => Plan): Plan {
    if (plan.kind === 'flwor') return this.#mapFlwor(plan, level, map);
    if (plan.kind === 'memo') {
      const body = map(plan.body, Math.min(level, this.of(plan.body)));
      return body === plan.body ? plan : { ...plan, body };
    }
    if (plan.kind === 'fold') {
      for (const id of boundBy(plan)) this.#levels.set(id, level + 1);
      return mapFold(
        plan,
        (operand: Plan) => map(operand, level),
        (operand) => map(operand, level + 1),
      );
    }
    if (plan.kind !== 'step' && plan.kind !== 'filter') {
      for (const id of boundBy(plan)) this.#levels.set(id, level);
      return mapOperands(plan, (operand) => map(operand, level));
    }
    const input = map(plan.input, level);
    const cutsOnce = plan.kind === 'filter' && plan.predicate.kind !== 'condition' && plan.counting !== 'siblings';
    const inner = cutsOnce ? level : level + 1;
    for (const id of boundBy(plan)) this.#levels.set(id, inner);
    return mapPredicates(input === plan.input ? plan : { ...plan, input }, (predicate) =>
      mapPredicate(predicate, (operand) => map(operand, inner)),
    );
  }

  #mapFlwor(plan: PlanOf<'flwor'>, level: number, map: (operand: Plan, level: number) => Plan): Plan {
    const { facts, effects } = this.#scope;
    const clauses = mapList(plan.clauses, (clause) => {
      if (clause.kind === 'window') {
        // The source comes first, and the conditions run within the loop.
        const outer = level++;
        let operands = 0;
        for (const id of boundByClause(clause)) this.#levels.set(id, level);
        return mapClause(clause, (operand) => map(operand, operands++ === 0 ? outer : level));
      }
      const mapped = mapClause(clause, (operand) => map(operand, level));
      let value = clause.kind === 'let' ? clause.value : null;
      if (clause.kind === 'for' && facts.isAtMostOne(clause.source)) value = clause.source;
      else if (clause.kind === 'for' || clause.kind === 'group-by') level++;
      for (const id of boundByClause(clause)) {
        const isDerived = value !== null && !effects.isVolatile(value);
        this.#levels.set(id, isDerived ? this.of(value!) : level);
        if (isDerived) this.#derived.set(id, this.#resolve(this.#directOf(value!)));
      }
      return mapped;
    });
    const result = map(plan.result, level);
    return clauses === plan.clauses && result === plan.result ? plan : { ...plan, clauses, result };
  }

  #levelOf({ key, variable: id }: Dependency): number {
    const level = this.#levels.get(id)!;
    return key.kind === 'variable' ? level : Math.max(level - 0.5, level / 2);
  }

  #resolve(dependencies: readonly Dependency[]): Dependency[] {
    const resolved = dependencies.flatMap(
      (each) => (each.key.kind === 'variable' && this.#derived.get(each.variable)) || [each],
    );
    return [...new Set(resolved)].filter((each) => this.#levelOf(each) > 0);
  }

  #directOf(plan: Plan): readonly Dependency[] {
    const { facts, switches } = this.#scope;
    const free = facts.free.of(plan);
    if (free.length === 0) return [];
    let dependencies = this.#direct.get(plan);
    if (dependencies) return dependencies;
    if (plan.kind === 'variable' || (switches.has('share-roots') && this.isAnchor(plan))) {
      dependencies = [{ key: plan, variable: free[0] }];
    } else {
      const found: Dependency[] = [];
      const add = (operand: Plan): void => {
        for (const each of this.#directOf(operand)) {
          const isKnown = found.some(({ key }) => key === each.key || isVariable(key, each.variable));
          if (free.includes(each.variable) && !isKnown) found.push(each);
        }
      };
      if (plan.kind === 'memo') add(plan.body);
      else if (plan.kind === 'join') add(plan.original);
      else mapOperands(plan, visiting(add));
      dependencies = found;
    }
    this.#direct.set(plan, dependencies);
    return dependencies;
  }
}
