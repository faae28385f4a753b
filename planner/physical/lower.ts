/** Lowering: from the logical plan to the physical one. Every choice of algorithm is made here, or in the files beside it. */
import type { Snapshot } from '../../store/read/snapshot.js';
import { flwor } from '../algebra/build.js';
import { CallGraph, callsIn } from '../algebra/call-graph.js';
import type { Effects } from '../algebra/effects.js';
import type { Facts } from '../algebra/facts.js';
import { NO_VARIABLE, type ClauseOf, type Plan, type PlanOf, type Program } from '../algebra/plan.js';
import type { Switches } from '../algebra/switches.js';
import { mapClause, mapCommonOperands, mapFold, mapJoinParts } from '../algebra/traverse.js';
import { boundByClause } from '../algebra/variables.js';
import { isPipelined } from '../rewrites/normal-form/inline-variables.js';
import type { ExchangePlanner } from './exchanges.js';
import { lowerPath } from './lower-paths.js';
import { lowerConditions } from './lower-predicates.js';
import { operandPlace, type Lowering, type Need, type Place } from './place.js';
import { Deferred, type Gives, type Physical, type PhysicalClause, type PhysicalProgram } from './plan.js';

const AGGREGATES = new Set(['fn:sum', 'fn:avg', 'fn:min', 'fn:max', 'fn:distinct-values']);

export function lowerProgram(
  program: Program,
  known: Omit<Lowering, 'fixed' | 'usesPlane' | 'lower'>,
  limit: number,
  exchanges: ExchangePlanner | null,
): PhysicalProgram {
  const lowering = new PlanLowering(program, known);
  lowering.exchanges = exchanges;
  const once: Place = { once: true, rowByRow: false, tail: false, need: null };
  const globals = program.globals.map(({ name, value }) => ({ name, value: lowering.lower(value, once) }));
  const functions = program.functions.map((each, index) => {
    const place = { once: false, rowByRow: lowering.runsRowByRow(index), tail: true, need: null };
    return { ...each, body: each.body && lowering.lower(each.body, place) };
  });
  const body = lowering.lower(
    program.body,
    limit < Infinity ? { ...once, need: { count: Math.max(1, limit), end: 'front' } } : { ...once, isOutput: true },
  );
  // What is lowered while the query runs would be numbered differently by each who runs parts.
  lowering.exchanges = null;
  return { body, globals, functions, usesPlane: lowering.usesPlane, exchanges: exchanges?.planned ?? new Map() };
}

class PlanLowering implements Lowering {
  readonly facts: Facts;
  readonly effects: Effects;
  readonly switches: Switches;
  readonly snapshot: Snapshot;
  readonly xpath1: boolean;
  readonly kernels: boolean;
  readonly fixed = new Set<number>();
  usesPlane = false;
  /** Null if nothing is to be cut. */
  exchanges: ExchangePlanner | null = null;
  readonly #calls: CallGraph;

  constructor(program: Program, known: Omit<Lowering, 'fixed' | 'usesPlane' | 'lower'>) {
    this.facts = known.facts;
    this.effects = known.effects;
    this.switches = known.switches;
    this.snapshot = known.snapshot;
    this.xpath1 = known.xpath1;
    this.kernels = known.kernels;
    this.#calls = CallGraph.withDynamicCalls(program);
  }

  /** Recursion has no batches to speak of, and columns of one row cost many times more than plain values. */
  runsRowByRow(index: number): boolean {
    return this.switches.has('single-rows') && this.#calls.isRecursive(index);
  }

  lower(plan: Plan, place: Place): Physical {
    const lowered = this.#lower(plan, place);
    // A sort or a grouping takes all its input, however little is needed of its result.
    const takesAll =
      plan.kind === 'flwor' && plan.clauses.some(({ kind }) => kind === 'order-by' || kind === 'group-by');
    const exchanges = this.#exchangesAt(takesAll ? { ...place, need: null } : place);
    if (!exchanges) return lowered;
    const cut = exchanges.ofItems(plan, lowered);
    return place.isOutput ? exchanges.giving('output', plan, cut) : cut;
  }

  /** What may stop early is not cut, since parts run ahead. */
  #exchangesAt({ once, need, rowByRow }: Place): ExchangePlanner | null {
    return once && !need && !rowByRow ? this.exchanges : null;
  }

  #giving(gives: Gives, input: Plan, place: Place): Physical {
    const lowered = this.lower(input, operandPlace(place));
    return this.#exchangesAt(operandPlace(place))?.giving(gives, input, lowered) ?? lowered;
  }

  #lower(plan: Plan, place: Place): Physical {
    const inOperand = (operand: Plan): Physical => this.lower(operand, operandPlace(place));
    const { at } = plan;
    switch (plan.kind) {
      case 'documents':
      case 'step':
      case 'filter':
      case 'combine':
        return lowerPath(plan, place, this);
      case 'join':
        return lowerJoin(plan, place, this);
      case 'flwor':
        return this.#flwor(plan, place);
      case 'user-call': {
        const { index, printed } = plan;
        const rowByRow = this.runsRowByRow(index);
        return { kind: 'user-call', at, index, args: plan.args.map(inOperand), printed, tail: place.tail, rowByRow };
      }
      case 'fold': {
        const inBatches = { once: false, rowByRow: false, tail: false, need: null };
        const rowByRow = this.switches.has('single-rows');
        return mapFold(plan, inOperand, (operand) =>
          this.lower(operand, { ...inBatches, rowByRow: rowByRow && operand === plan.step }),
        );
      }
      case 'closure':
        return { ...plan, captured: plan.captured.map(inOperand), rowByRow: this.runsRowByRow(plan.index) };
      case 'dynamic-call':
        return { ...plan, target: inOperand(plan.target), args: plan.args.map(inOperand), tail: place.tail };
      case 'exists': {
        const need: Need | null = this.switches.has('early-aggregates') ? { count: 1, end: 'either' } : null;
        return { ...plan, input: this.lower(plan.input, { ...operandPlace(place), need }) };
      }
      case 'count': {
        const input = inOperand(plan.input);
        return this.#exchangesAt(operandPlace(place))?.counting(plan, input) ?? { ...plan, input };
      }
      case 'sequence':
      case 'element': {
        const passesOn = place.isOutput && (plan.kind === 'sequence' || plan.printed);
        const name = plan.kind === 'element' && plan.name.kind === 'computed' ? plan.name.value : null;
        return mapCommonOperands(plan, (operand) =>
          passesOn && operand !== name
            ? this.lower(operand, { ...operandPlace(place), isOutput: true })
            : inOperand(operand),
        );
      }
      case 'if': {
        const branches = plan.branches.map(({ condition, result }) => ({
          condition: inOperand(condition),
          result: this.lower(result, place),
        }));
        return { ...plan, branches, otherwise: this.lower(plan.otherwise, place) };
      }
      case 'memo': {
        const sharing = { ...plan.sharing, keys: plan.sharing.keys.map(inOperand) };
        const once = sharing.keys.length === 0;
        return {
          ...plan,
          sharing,
          body: this.lower(plan.body, { once, rowByRow: false, tail: false, need: place.need }),
        };
      }
      case 'call':
        if (this.kernels && !this.xpath1 && plan.args.length === 1 && AGGREGATES.has(plan.definition.name)) {
          const { definition } = plan;
          const gives = definition.name === 'fn:distinct-values' ? 'distinct values' : 'values';
          return { kind: 'aggregate', at, definition, input: this.#giving(gives, plan.args[0], place) };
        }
        return mapCommonOperands(plan, inOperand);
      default:
        return mapCommonOperands(plan, inOperand);
    }
  }

  /** Whether the FLWOR gives for each item of its one loop what depends on that item alone. */
  #isClosedMap({ clauses, result }: PlanOf<'flwor'>): boolean {
    const [loop] = clauses;
    if (clauses.length > 1 || loop?.kind !== 'for' || loop.allowingEmpty || loop.position !== NO_VARIABLE) return false;
    const isClosed = this.facts.free.of(result).every((id) => id === loop.variable || this.fixed.has(id));
    return this.switches.has('hoist-invariants') && isClosed && !this.effects.isVolatile(result);
  }

  #window(clause: ClauseOf<'window'>, place: Place): PhysicalClause {
    const { start, end } = clause;
    const inLoop = { once: false, rowByRow: false, tail: false, need: null };
    let operands = 0;
    return {
      ...mapClause(clause, (operand) => this.lower(operand, operands++ === 0 ? place : inLoop)),
      endSeesStart: end !== null && start.variables.some((id) => this.facts.free.uses(end.condition, id)),
    };
  }

  #flwor(plan: PlanOf<'flwor'>, place: Place): Physical {
    const { at, clauses, result } = plan;
    // Parts would each evaluate the leading lets again, so those get a FLWOR of their own.
    const lets = this.#exchangesAt(place) ? clauses.findIndex(({ kind }) => kind !== 'let') : 0;
    const isRegrouped = clauses.some(({ kind }) => kind === 'group-by');
    if (lets > 0 && clauses[lets].kind === 'for' && !isRegrouped) {
      return this.#flwor(
        { ...plan, clauses: clauses.slice(0, lets), result: flwor(clauses.slice(lets), result) },
        place,
      );
    }
    let { once, tail } = place;
    const stopsEarly = place.once && place.need !== null && clauses.every(isPipelined);
    const lowered = clauses.map((clause, index): PhysicalClause => {
      // A stream that stops early reads only some of its first loop, but how much is not known.
      const need: Need | null = stopsEarly && once && clause.kind === 'for' ? { count: Infinity, end: 'front' } : null;
      const own = { once, rowByRow: place.rowByRow, tail: false, need };
      if (clause.kind === 'window') {
        once = tail = false;
        return this.#window(clause, own);
      }
      const mapped = mapClause(clause, (operand) => this.lower(operand, own));
      const loops = clause.kind === 'for' || clause.kind === 'group-by';
      once &&= !loops || (clause.kind === 'for' && this.facts.isAtMostOne(clause.source));
      tail &&= clause.kind === 'let' || clause.kind === 'where';
      if (once) for (const id of boundByClause(clause)) this.fixed.add(id);
      if (clause.kind !== 'order-by') return mapped;
      const later = flwor(clauses.slice(index + 1), result);
      // Leading lets bind their variables in the outer frame, where they stay.
      return {
        ...mapped,
        carried: clauses
          .slice(
            clauses.findIndex(({ kind }) => kind !== 'let'),
            index,
          )
          .flatMap(boundByClause)
          .filter((id) => this.facts.free.uses(later, id)),
      };
    });
    const rowByRow = !once && callsIn(result).some(({ printed, index }) => printed && this.runsRowByRow(index));
    const inner = {
      once,
      rowByRow: place.rowByRow || rowByRow,
      tail,
      need: place.need,
      isOutput: once && place.isOutput,
    };
    const closed = !place.once && this.#isClosedMap(plan);
    return { kind: 'flwor', at, clauses: lowered, result: this.lower(result, inner), rowByRow, closed };
  }
}

function lowerJoin(join: PlanOf<'join'>, place: Place, lowering: Lowering): Physical {
  const inLoop = { once: false, rowByRow: false, tail: false, need: null };
  const sourcePlace = { ...inLoop, once: join.sharing.keys.length === 0 };
  const parts = mapJoinParts(join, (operand) =>
    lowering.lower(operand, operand === join.source ? sourcePlace : inLoop),
  );
  const { source, sharing, item, alternatives, window } = parts;
  const fallback = new Deferred(() => lowering.lower(join.original, inLoop));
  const found: Physical = { kind: 'join', at: join.at, source, sharing, item, alternatives, window, fallback };
  return lowerConditions(found, join.source, join.rest, place, lowering);
}
