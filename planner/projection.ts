/**
 * What a query can reach in documents that have not been read yet, as downward paths. It follows the canonical plan,
 * since there is no summary. Whatever it cannot follow counts as reaching everything.
 */
import { TwigError } from '../errors.js';
import type { Projection, ProjectionStep } from '../store/load/projection.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT } from '../xml/node-kind.js';
import type { NodeTest } from '../xquery/model/node-test.js';
import type { ParseOptions } from '../xquery/syntax/module.js';
import { parseQuery } from '../xquery/syntax/parse-query.js';
import { includesSelf, isAttributeAxis, isSiblingAxis, isUpward, reachesAnyDepth } from './algebra/axes.js';
import { ANY_NODE } from './algebra/build.js';
import { closuresOf } from './algebra/call-graph.js';
import { Facts } from './algebra/facts.js';
import type { Clause, Plan, PlanOf, Predicate, Program } from './algebra/plan.js';
import { translate } from './algebra/translation/translate.js';
import { mapClause, mapOperands, mapPredicate, mapProgram, visiting } from './algebra/traverse.js';
import { boundBy, boundByClause, boundByPredicate, Variables } from './algebra/variables.js';
import { MAPS_AND_ARRAYS, NODES } from './algebra/yields.js';
import { directCalls } from './rewrites/functions/direct-calls.js';
import { higherOrderLoops } from './rewrites/functions/higher-order-loops.js';
import { inlineFunctions } from './rewrites/normal-form/inline-functions.js';

/** Past these, a query is taken to reach everything. Recursion always gets there. */
const MOST_STEPS = 256;
const MOST_VISITS = 20_000;
const DEEPEST_CALLS = 16;
const DEEPEST_FUNCTION_ITEMS = 4;

const functions = (names: string): Set<string> => new Set(names.split(' ').map((name) => `fn:${name}`));
/** They look at nothing below or beside their arguments. */
const SHALLOW = functions(
  'count exists empty not boolean name local-name node-name namespace-uri document-uri generate-id',
);
/** They pick from their first argument, by position or order. */
const PICKING = functions(
  'head tail reverse subsequence remove unordered zero-or-one one-or-more exactly-one outermost innermost',
);
const GIVE_DOCUMENTS = functions('root doc collection');
/** They look at nodes outside the subtrees of their arguments. */
const FAR_SIGHTED = functions('id idref element-with-id lang base-uri path');

export interface QueryReach {
  /** Null if the query may reach everything. */
  readonly projection: Projection | null;
  /** Whether the result may hold nodes of the documents. */
  readonly givesNodes: boolean;
}

export interface Dialect extends Pick<ParseOptions, 'findModules' | 'functions'> {
  /** The names of those that the caller gives. */
  readonly variables?: readonly string[];
  readonly xpath1?: boolean;
}

/** Throws what `parseQuery` throws. Any prefix is accepted, since the documents may declare it. */
export function compileBlind(text: string, { variables = [], xpath1, findModules, functions }: Dialect): Program {
  const given = new Map(variables.map((name) => [name, []]));
  const module = parseQuery(text, {
    xpath1,
    findModules,
    functions,
    variables: given,
    resolvePrefix: (prefix) => (prefix ? `urn:${prefix}` : undefined),
  });
  return translate(module, { variables: given, context: 'documents' }, new Variables(module.variableCount));
}

/** `compile` gives the canonical plan. If that fails, the query itself reports it later. */
export function reachOf(compile: () => Program): QueryReach {
  try {
    const program = withDirectCalls(compile());
    const walk = new ReachWalk(program);
    const result = walk.keep(walk.visit(program.body), 'subtrees');
    return { projection: walk.steps[0].keeps === 'subtrees' ? null : walk.steps, givesNodes: result.length > 0 };
  } catch (error) {
    if (error instanceof TwigError || error instanceof RangeError || error instanceof Unbounded)
      return { projection: null, givesNodes: true };
    throw error;
  }
}

/** Function items cannot be followed, but most of them are only a way to write a loop or a call. */
function withDirectCalls(canonical: Program): Program {
  if (closuresOf(canonical).length === 0) return canonical;
  const variables = new Variables(firstUnusedVariable(canonical));
  let program = mapProgram(canonical, (plan) => higherOrderLoops(plan, { variables, facts: new Facts(null, false) }));
  for (let turn = 0; turn < DEEPEST_FUNCTION_ITEMS; turn++) {
    program = directCalls({ program: inlineFunctions({ program, variables }), variables });
  }
  return program;
}

function firstUnusedVariable(program: Program): number {
  let highest = 0;
  const visit = (plan: Plan): Plan => {
    for (const id of boundBy(plan)) highest = Math.max(highest, id);
    return mapOperands(plan, visit);
  };
  mapProgram(program, visit);
  for (const { parameters } of program.functions)
    for (const { variable } of parameters) highest = Math.max(highest, variable);
  return highest + 1;
}

class Unbounded {}

/**
 * The indexes of steps. Each stored node in a value matches one of them. An index is inverted (`~`) where the nodes are
 * ancestors of kept ones, and so are there without keeping all that the step matches.
 */
type Places = readonly number[];

const DOCUMENTS: Places = [0];

function indexOf(place: number): number {
  return place < 0 ? ~place : place;
}

function unite(all: readonly Places[]): Places {
  return [...new Set(all.flat())];
}

class ReachWalk {
  readonly steps: ProjectionStep[] = [{ from: 0, anyDepth: false, kind: DOCUMENT, local: null, keeps: 'nodes' }];
  readonly #variables = new Map<number, Places>();
  readonly #facts = new Facts(null, false);
  #visits = 0;
  #calls = 0;

  constructor(private readonly program: Program) {}

  keep(places: Places, keeps: 'nodes' | 'subtrees'): Places {
    for (const place of places) {
      const step = this.steps[indexOf(place)];
      if (keeps === 'subtrees' || (place >= 0 && step.keeps === 'nothing'))
        this.steps[indexOf(place)] = { ...step, keeps };
    }
    return places;
  }

  /** Where the plan's nodes may be. Whoever uses them says what must be kept of them. */
  visit(plan: Plan): Places {
    if (++this.#visits > MOST_VISITS) throw new Unbounded();
    switch (plan.kind) {
      case 'documents':
        return DOCUMENTS;
      case 'variable':
        // The value of a caught error is bound to no plan.
        return this.#variables.get(plan.id) ?? this.#ofUnknownVariable();
      case 'global':
        return this.#nested(this.program.globals[plan.slot].value);
      case 'step':
        return this.#step(plan);
      case 'filter':
        return this.#filter(this.visit(plan.input), plan.predicate);
      case 'flwor':
        for (const clause of plan.clauses) this.#bind(clause);
        return this.visit(plan.result);
      case 'if':
        for (const { condition } of plan.branches) this.keep(this.visit(condition), 'nodes');
        return unite([...plan.branches.map(({ result }) => result), plan.otherwise].map((each) => this.visit(each)));
      case 'user-call':
        return this.#userCall(plan);
      case 'fold':
        return this.#fold(plan);
      case 'closure':
        // Where it is called, and with what, is not known.
        throw new Unbounded();
      case 'call':
        return this.#call(plan);
      case 'root':
        this.#operands(plan, 'nodes');
        return DOCUMENTS;
      case 'sequence':
      case 'combine':
      case 'require-nodes':
      case 'document-order':
      case 'try':
        return this.#operands(plan, 'nodes');
      case 'check':
        return this.#operands(plan, plan.type.item?.kind === 'item' ? 'nodes' : this.#needsOfType(plan.type.item));
      case 'count':
      case 'exists':
      case 'not':
      case 'connective':
      case 'truth':
        this.#operands(plan, 'nodes');
        return [];
      case 'compare':
        this.#operands(plan, plan.rules === 'node' ? 'nodes' : 'subtrees');
        return [];
      default:
        return this.#anyFunction(plan);
    }
  }

  #ofUnknownVariable(): Places {
    return unite([DOCUMENTS, this.#below(DOCUMENTS, true, ANY_NODE)]);
  }

  #needsOfType(type: PlanOf<'check'>['type']['item']): 'nodes' | 'subtrees' {
    return type?.kind === 'node' && !type.test.documentElement ? 'nodes' : 'subtrees';
  }

  #operands(plan: Plan, keeps: 'nodes' | 'subtrees'): Places {
    const all: Places[] = [];
    mapOperands(
      plan,
      visiting((operand) => all.push(this.keep(this.visit(operand), keeps))),
    );
    return unite(all);
  }

  /** It may read all of its operands, and give any of their nodes, also inside maps and arrays. A constructor gives copies. */
  #anyFunction(plan: Plan): Places {
    const places = this.#operands(plan, 'subtrees');
    const copies = plan.kind === 'element' || plan.kind === 'attribute';
    return copies || (this.#facts.yields(plan) & (NODES | MAPS_AND_ARRAYS)) === 0 ? [] : places;
  }

  #call(plan: PlanOf<'call'>): Places {
    const { name } = plan.definition;
    if (FAR_SIGHTED.has(name)) throw new Unbounded();
    if (PICKING.has(name)) {
      for (const arg of plan.args.slice(1)) this.keep(this.visit(arg), 'subtrees');
      return this.keep(this.visit(plan.args[0]), 'nodes');
    }
    if (!SHALLOW.has(name) && !GIVE_DOCUMENTS.has(name)) return this.#anyFunction(plan);
    this.#operands(plan, SHALLOW.has(name) || name === 'fn:root' ? 'nodes' : 'subtrees');
    return SHALLOW.has(name) ? [] : DOCUMENTS;
  }

  #userCall({ index, args }: PlanOf<'user-call'>): Places {
    const { parameters, body } = this.program.functions[index];
    const values = args.map((arg) => this.visit(arg));

    parameters.forEach(({ variable }, i) => this.#assign(variable, values[i]));
    return this.#nested(body!);
  }

  /** Follows the step until the accumulator reaches no new place. */
  #fold({ source, initial, item, accumulator, step }: PlanOf<'fold'>): Places {
    this.#assign(item, this.keep(this.visit(source), 'nodes'));
    this.#assign(accumulator, this.visit(initial));
    for (let known = -1; known < this.#variables.get(accumulator)!.length;) {
      known = this.#variables.get(accumulator)!.length;
      this.#assign(accumulator, this.visit(step));
    }
    return this.#variables.get(accumulator)!;
  }

  #nested(plan: Plan): Places {
    if (++this.#calls > DEEPEST_CALLS) throw new Unbounded();
    const places = this.visit(plan);
    this.#calls--;
    return places;
  }

  #assign(variable: number, places: Places): void {
    this.#variables.set(variable, unite([this.#variables.get(variable) ?? [], places]));
  }

  #bind(clause: Clause): void {
    for (const id of boundByClause(clause)) this.#assign(id, []);
    if (clause.kind === 'for') this.#assign(clause.variable, this.keep(this.visit(clause.source), 'nodes'));
    else if (clause.kind === 'let') this.#assign(clause.variable, this.visit(clause.value));
    else if (clause.kind === 'where') this.keep(this.visit(clause.condition), 'nodes');
    else if (clause.kind === 'window') {
      const places = this.keep(this.visit(clause.source), 'nodes');
      for (const id of boundByClause(clause)) this.#assign(id, places);
      for (const edge of [clause.start, clause.end]) if (edge) this.keep(this.visit(edge.condition), 'nodes');
    } else if (clause.kind === 'group-by') {
      for (const { value } of clause.keys) this.keep(this.visit(value), 'subtrees');
      for (const { variable, value } of clause.collected) this.#assign(variable, this.visit(value));
    } else
      mapClause(
        clause,
        visiting((key) => this.keep(this.visit(key), 'subtrees')),
      );
  }

  #filter(places: Places, predicate: Predicate): Places {
    for (const id of boundByPredicate(predicate)) this.#assign(id, []);
    if (predicate.kind === 'condition') this.#assign(predicate.focus.item, places);
    mapPredicate(
      predicate,
      visiting((operand) => this.keep(this.visit(operand), predicate.kind === 'condition' ? 'nodes' : 'subtrees')),
    );
    return this.keep(places, 'nodes');
  }

  /** A step down needs nothing of its contexts, since they are kept as ancestors of what it finds. */
  #step({ input, axis, test, predicates }: PlanOf<'step'>): Places {
    if (test.documentElement || axis === 'namespace') throw new Unbounded();
    const contexts = this.visit(input);
    let places: Places = [];
    if (axis === 'child' || axis === 'attribute' || reachesAnyDepth(axis)) {
      places = this.#below(
        contexts,
        reachesAnyDepth(axis),
        isAttributeAxis(axis) ? { ...test, kind: ATTRIBUTE } : test,
      );
    } else if (axis !== 'self' && contexts.length > 0) {
      this.keep(contexts, 'nodes');
      if (axis === 'parent') places = this.#parents(contexts, test);
      else if (isSiblingAxis(axis)) places = this.#below(this.#parents(contexts, ANY_NODE), false, test);
      else places = unite([this.#below(DOCUMENTS, true, test), isUpward(axis) && test.local === null ? DOCUMENTS : []]);
      if (isUpward(axis)) places = places.map((place) => ~place);
    }
    if (includesSelf(axis)) places = unite([places, contexts]);
    return predicates.reduce((filtered, predicate) => this.#filter(filtered, predicate), places);
  }

  #parents(places: Places, test: NodeTest): Places {
    return unite(
      places.map((place) => {
        const { from, anyDepth } = this.steps[indexOf(place)];
        if (indexOf(place) === 0) return [];
        return anyDepth ? [from, ...this.#below([from], true, { ...test, kind: ELEMENT })] : [from];
      }),
    );
  }

  #below(places: Places, anyDepth: boolean, { kind, local }: NodeTest): Places {
    return places.map(indexOf).map((from) => {
      const isSame = (step: ProjectionStep, index: number): boolean =>
        index > 0 && step.from === from && step.anyDepth === anyDepth && step.kind === kind && step.local === local;
      const known = this.steps.findIndex(isSame);
      if (known >= 0) return known;
      if (this.steps.length === MOST_STEPS) throw new Unbounded();
      return this.steps.push({ from, anyDepth, kind, local, keeps: 'nothing' }) - 1;
    });
  }
}
