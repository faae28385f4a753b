/** Walking and rebuilding plans. A plan that a pass leaves alone stays the same object. */
import type {
  Clause,
  CommonOperator,
  Condition,
  JoinParts,
  JoinWindow,
  NameOfNode,
  Plan,
  PositionPredicate,
  Predicate,
  Program,
  Sharing,
  WindowEdge,
} from './plan.js';

/** Returns the same array if no member changes. */
export function mapList<A, B>(list: readonly A[], map: (member: A) => B): readonly B[] {
  let mapped: B[] | null = null;
  for (let i = 0; i < list.length; i++) {
    const member = map(list[i]);
    if (mapped === null && (member as unknown) !== list[i]) mapped = list.slice(0, i) as unknown as B[];
    mapped?.push(member);
  }
  return mapped ?? (list as unknown as B[]);
}

/** The node with one field replaced, or the node itself if that changes nothing. */
function put<Node, Key extends keyof Node, Value>(node: Node, key: Key, value: Value): With<Node, Key, Value> {
  return ((node[key] as unknown) === value ? node : { ...node, [key]: value }) as With<Node, Key, Value>;
}

type With<Node, Key extends keyof Node, Value> = Node extends unknown ? Omit<Node, Key> & Record<Key, Value> : never;

function mapValues<Holder extends { readonly value: A }, A, B>(
  holders: readonly Holder[],
  map: (operand: A) => B,
): readonly With<Holder, 'value', B>[] {
  return mapList(holders, (holder) => put(holder, 'value', map(holder.value)));
}

function mapName<A, B>(name: NameOfNode<A>, map: (operand: A) => B): NameOfNode<B> {
  return name.kind === 'static' ? name : put(name, 'value', map(name.value));
}

/** Operands are visited in the order in which they run. */
export function mapCommonOperands<A, B>(plan: CommonOperator<A>, map: (operand: A) => B): CommonOperator<B> {
  switch (plan.kind) {
    case 'constant':
    case 'variable':
    case 'global':
      return plan;
    case 'sequence':
      return put(plan, 'items', mapList(plan.items, map));
    case 'range':
      return put(put(plan, 'from', map(plan.from)), 'to', map(plan.to));
    case 'root':
    case 'require-nodes':
    case 'document-order':
    case 'exists':
    case 'count':
      return put(plan, 'input', map(plan.input));
    case 'combine':
    case 'connective':
      return put(plan, 'operands', mapList(plan.operands, map));
    case 'not':
    case 'cast':
    case 'instance-of':
    case 'check':
      return put(plan, 'operand', map(plan.operand));
    case 'truth':
      return put(put(plan, 'value', map(plan.value)), 'position', map(plan.position));
    case 'compare':
    case 'arithmetic':
      return put(put(plan, 'left', map(plan.left)), 'right', map(plan.right));
    case 'call':
    case 'scalar':
      return put(plan, 'args', mapList(plan.args, map));
    case 'partial':
      return put(put(plan, 'target', map(plan.target)), 'fixed', mapList(plan.fixed, map));
    case 'if': {
      const branches = mapList(plan.branches, (branch) =>
        put(put(branch, 'condition', map(branch.condition)), 'result', map(branch.result)),
      );
      return put(put(plan, 'branches', branches), 'otherwise', map(plan.otherwise));
    }
    case 'try': {
      const withBody = put(plan, 'body', map(plan.body));
      const catches = mapList(plan.catches, (clause) => put(clause, 'result', map(clause.result)));
      return put(withBody, 'catches', catches);
    }
    case 'element':
      return put(put(plan, 'name', mapName(plan.name, map)), 'content', mapList(plan.content, map));
    case 'attribute':
      return put(put(plan, 'name', mapName(plan.name, map)), 'parts', mapList(plan.parts, map));
    case 'fold': {
      const started = put(put(plan, 'source', map(plan.source)), 'initial', map(plan.initial));
      return put(put(started, 'parts', mapValues(plan.parts, map)), 'step', map(plan.step));
    }
    case 'memo':
      return put(put(plan, 'sharing', mapSharing(plan.sharing, map)), 'body', map(plan.body));
  }
}

function mapSharing<A, B>(sharing: Sharing<A>, map: (operand: A) => B): Sharing<B> {
  return put(sharing, 'keys', mapList(sharing.keys, map));
}

/** `inLoop` maps the operands that run for each item. */
export function mapFold<A, B>(
  fold: CommonOperator<A> & { kind: 'fold' },
  map: (operand: A) => B,
  inLoop: (operand: A) => B,
): CommonOperator<B> {
  let operands = 0;
  return mapCommonOperands(fold, (operand: A) => (operands++ < 2 ? map(operand) : inLoop(operand)));
}

export function mapPositionPredicate<A, B>(
  predicate: PositionPredicate<A>,
  map: (operand: A) => B,
): PositionPredicate<B> {
  switch (predicate.kind) {
    case 'positions':
      return predicate;
    case 'subscript':
      return put(predicate, 'index', map(predicate.index));
    case 'slice':
      return put(predicate, 'bounds', mapValues(predicate.bounds, map));
  }
}

export function mapCondition<A, B>(condition: Condition<A>, map: (operand: A) => B): Condition<B> {
  return put(condition, 'body', map(condition.body));
}

export function mapPredicate(predicate: Predicate, map: (operand: Plan) => Plan): Predicate {
  return predicate.kind === 'condition' ? mapCondition(predicate, map) : mapPositionPredicate(predicate, map);
}

export function mapClause<A, B>(clause: Clause<A>, map: (operand: A) => B): Clause<B> {
  switch (clause.kind) {
    case 'for':
      return put(clause, 'source', map(clause.source));
    case 'let':
      return put(clause, 'value', map(clause.value));
    case 'window': {
      const mapEdge = (edge: WindowEdge<A>): WindowEdge<B> => put(edge, 'condition', map(edge.condition));
      const withStart = put(put(clause, 'source', map(clause.source)), 'start', mapEdge(clause.start));
      return put(withStart, 'end', clause.end && mapEdge(clause.end));
    }
    case 'where':
      return put(clause, 'condition', map(clause.condition));
    case 'number':
      return clause;
    case 'order-by':
      return put(clause, 'keys', mapValues(clause.keys, map));
    case 'group-by':
      return put(put(clause, 'keys', mapValues(clause.keys, map)), 'collected', mapValues(clause.collected, map));
  }
}

export function mapJoinParts<A, B>(join: JoinParts<A>, map: (operand: A) => B): JoinParts<B> {
  const withSource = put(put(join, 'sharing', mapSharing(join.sharing, map)), 'source', map(join.source));
  const alternatives = mapList(join.alternatives, (matches) =>
    mapList(matches, (match) => put(put(match, 'key', map(match.key)), 'probe', map(match.probe))),
  );
  return put(put(withSource, 'alternatives', alternatives), 'window', join.window && mapWindow(join.window, map));
}

function mapWindow<A, B>(window: JoinWindow<A>, map: (operand: A) => B): JoinWindow<B> {
  if (window.kind === 'axis') return put(window, 'context', map(window.context));
  return put(window, 'bounds', mapValues(window.bounds, map));
}

export function mapOperands(plan: Plan, map: (operand: Plan) => Plan): Plan {
  switch (plan.kind) {
    case 'documents':
      return plan;
    case 'step': {
      // These three kinds are most of every plan, so they do without `put`, whose lookup by name is slow.
      const input = map(plan.input);
      if (plan.predicates.length === 0) return input === plan.input ? plan : { ...plan, input };
      const predicates = mapList(plan.predicates, (predicate) => mapPredicate(predicate, map));
      return input === plan.input && predicates === plan.predicates ? plan : { ...plan, input, predicates };
    }
    case 'filter': {
      const input = map(plan.input);
      const predicate = mapPredicate(plan.predicate, map);
      return input === plan.input && predicate === plan.predicate ? plan : { ...plan, input, predicate };
    }
    case 'flwor': {
      const clauses = mapList(plan.clauses, (clause) => mapClause(clause, map));
      const result = map(plan.result);
      return clauses === plan.clauses && result === plan.result ? plan : { ...plan, clauses, result };
    }
    case 'user-call':
      return put(plan, 'args', mapList(plan.args, map));
    case 'closure':
      return put(plan, 'captured', mapList(plan.captured, map));
    case 'dynamic-call':
      return put(put(plan, 'target', map(plan.target)), 'args', mapList(plan.args, map));
    case 'join': {
      const parts = mapJoinParts(plan, map);
      const rest = mapList(plan.rest, (condition) => mapCondition(condition, map));
      return parts === plan && rest === plan.rest ? plan : { ...plan, ...parts, rest };
    }
    default:
      return mapCommonOperands(plan, map);
  }
}

/** Turns a visitor into a mapping that changes nothing, for any of the functions above. */
export function visiting<P>(visit: (operand: P) => unknown): (operand: P) => P {
  return (operand) => {
    visit(operand);
    return operand;
  };
}

export function someOperand(plan: Plan, test: (operand: Plan) => boolean): boolean {
  let found = false;
  mapOperands(plan, (operand) => {
    found ||= test(operand);
    return operand;
  });
  return found;
}

export function contains(root: Plan, test: (plan: Plan) => boolean): boolean {
  const visit = (plan: Plan): boolean => test(plan) || someOperand(plan, visit);
  return visit(root);
}

export function bottomUp(root: Plan, rewrite: (plan: Plan) => Plan): Plan {
  const visit = (plan: Plan): Plan => rewrite(mapOperands(plan, visit));
  return visit(root);
}

/** Maps the operands that the plan's result is made of: branches, the result of a FLWOR, the items of a sequence. */
export function mapResults(plan: Plan, map: (result: Plan) => Plan): Plan {
  if (plan.kind === 'sequence') return mapOperands(plan, map);
  if (plan.kind === 'flwor') return put(plan, 'result', map(plan.result));
  if (plan.kind !== 'if') return plan;
  const branches = mapList(plan.branches, (branch) => put(branch, 'result', map(branch.result)));
  return put(put(plan, 'branches', branches), 'otherwise', map(plan.otherwise));
}

/** `owner` is the index of the function whose body it is, or -1. */
export function mapProgram(program: Program, map: (plan: Plan, owner: number) => Plan): Program {
  if (program.globals.length === 0 && program.functions.length === 0) {
    const body = map(program.body, -1);
    return body === program.body ? program : { ...program, body };
  }
  let owner = 0;
  const globals = mapValues(program.globals, (value: Plan) => map(value, -1));
  const functions = mapList(program.functions, (each) => {
    const index = owner++;
    return put(each, 'body', each.body && map(each.body, index));
  });
  return put(put(put(program, 'globals', globals), 'functions', functions), 'body', map(program.body, -1));
}

export function predicatesOf(plan: Plan): readonly Predicate[] {
  if (plan.kind === 'filter') return [plan.predicate];
  return plan.kind === 'step' ? plan.predicates : [];
}

/** Whether some predicate in the plan looks at its items. */
export function hasCondition(plan: Plan): boolean {
  return contains(plan, (part) => predicatesOf(part).some(({ kind }) => kind === 'condition'));
}

export function mapPredicates(plan: Plan, map: (predicate: Predicate) => Predicate): Plan {
  if (plan.kind === 'filter') return put(plan, 'predicate', map(plan.predicate));
  return plan.kind === 'step' ? put(plan, 'predicates', mapList(plan.predicates, map)) : plan;
}
