/** A physical plan as `explain` shows it, with what each operator did if the query has run. */
import type { Summary } from '../../summary/summary.js';
import { ALL_POSITIONS } from '../../vectors/position-range.js';
import { isReverseAxis } from '../algebra/axes.js';
import { mapClause, mapCommonOperands, mapJoinParts, mapPositionPredicate, visiting } from '../algebra/traverse.js';
import type { Variables } from '../algebra/variables.js';
import { capitalized, describeQuestion, describeRange, Labels, type Label } from './labels.js';
import type {
  AxisStep,
  Deferred,
  ExchangePlan,
  Physical,
  PhysicalClause,
  PhysicalOf,
  PhysicalPredicate,
  PhysicalProgram,
  Selector,
  SetPlan,
} from './plan.js';

export interface PlanDescription {
  readonly operator: string;
  readonly detail?: string;
  /** For an axis step: how a query writes it, and the paths that it may read. Its first child is its input. */
  readonly step?: string;
  readonly paths?: string;
  readonly rows?: number;
  readonly milliseconds?: number;
  readonly fallback?: string;
  /** For an exchange: into how many parts it was cut, and how many of those ran on other threads or machines. */
  readonly parts?: number;
  readonly partsElsewhere?: number;
  readonly children: readonly PlanDescription[];
}

/** What one operator did. */
export interface Activity {
  rows: number;
  milliseconds: number;
  /** Why it ran in another way than planned, if it ever did. */
  fallback: string | null;
  parts?: { readonly all: number; readonly away: number };
}

export type Activities = ReadonlyMap<object, Activity>;

type Fields = Omit<PlanDescription, 'operator' | 'children'>;

export function describeProgram(
  program: PhysicalProgram,
  summary: Summary,
  variables: Variables,
  activities: Activities | null,
  /** Where the parts of exchanges run, in words. */
  crew: string,
): PlanDescription {
  const describer = new Describer(new Labels(summary, variables, program), activities, crew);
  const prolog: PlanDescription[] = program.usesPlane
    ? [{ operator: 'Plane', detail: 'all IDs in memory', children: [] }]
    : [];
  for (const { name, value } of program.globals) {
    if (value.kind !== 'constant')
      prolog.push({ operator: 'Declare', detail: `$${name}`, children: [describer.plan(value)] });
  }
  for (const { name, body } of program.functions) {
    if (body) prolog.push({ operator: 'Function', detail: name, children: [describer.plan(body)] });
  }
  const body = describer.plan(program.body);
  return prolog.length === 0 ? body : { operator: 'Query', children: [...prolog, body] };
}

class Describer {
  constructor(
    private readonly labels: Labels,
    private readonly activities: Activities | null,
    private readonly crew: string,
  ) {}

  #exchange(source: object, cut: ExchangePlan, gives: string, children: readonly PlanDescription[]): PlanDescription {
    const { parts, fallback } = this.activities?.get(cut) ?? {};
    const away = parts?.away
      ? `; ${parts.away} of ${parts.all} ran elsewhere, and their rows and reads are not counted`
      : '';
    const node = this.#node(source, ['Exchange', `of ${gives}, in parts ${this.crew}${away}`], children);
    return { ...node, ...(parts && { parts: parts.all, partsElsewhere: parts.away }), ...(fallback && { fallback }) };
  }

  #flwor(plan: PhysicalOf<'flwor'>): PlanDescription[] {
    const clauses = plan.clauses.map((clause) => this.#clause(clause));
    const { cut } = plan;
    if (cut) {
      const inParts = clauses.slice(cut.firstClause, cut.clauses);
      clauses.splice(
        cut.firstClause,
        inParts.length,
        this.#exchange(plan.clauses[cut.clauses - 1], cut, 'tuples', inParts),
      );
    }
    return [...clauses, this.plan(plan.result)];
  }

  #node(
    source: object,
    [operator, detail]: Label,
    children: readonly PlanDescription[],
    fields: Fields = {},
  ): PlanDescription {
    const named = detail ? { operator, detail, ...fields } : { operator, ...fields };
    if (!this.activities) return { ...named, children };
    const { rows = 0, milliseconds = 0, fallback = null } = this.activities.get(source) ?? {};
    return {
      ...named,
      rows,
      milliseconds: Math.round(milliseconds * 100) / 100,
      ...(fallback && { fallback }),
      children,
    };
  }

  /** Describes the operands that a function of traverse.ts visits. */
  #operands(traverse: (visit: (operand: Physical) => Physical) => unknown): PlanDescription[] {
    const children: PlanDescription[] = [];
    traverse(visiting((operand) => children.push(this.plan(operand))));
    return children;
  }

  #ifRun<Made extends object>({ made }: Deferred<Made>, describe: (plan: Made) => PlanDescription): PlanDescription[] {
    return made && this.activities ? [{ operator: 'Fallback', children: [describe(made)] }] : [];
  }

  plan(plan: Physical): PlanDescription {
    const node = (children: readonly PlanDescription[]): PlanDescription =>
      this.#node(plan, this.labels.ofPlan(plan), children);
    switch (plan.kind) {
      case 'merge':
        return node([this.#set(plan.set)]);
      case 'step':
        return this.#axisStep(plan, plan.step, this.plan(plan.input), plan.sorts);
      case 'filter':
        return node([this.plan(plan.input), this.#predicate(plan.predicate)]);
      case 'flwor':
        return node(this.#flwor(plan));
      case 'exchange':
        return this.#exchange(plan, plan.cut, plan.gives, [this.plan(plan.input)]);
      case 'user-call':
        return node(plan.args.map((arg) => this.plan(arg)));
      case 'closure':
        return node(plan.captured.map((value) => this.plan(value)));
      case 'dynamic-call':
        return node([plan.target, ...plan.args].map((operand) => this.plan(operand)));
      case 'aggregate':
        return node([this.plan(plan.input)]);
      case 'join':
        return node([
          ...this.#operands((visit) => mapJoinParts(plan, visit)),
          ...this.#ifRun(plan.fallback, (made) => this.plan(made)),
        ]);
      default:
        return node(this.#operands((visit) => mapCommonOperands(plan, visit)));
    }
  }

  #clause(clause: PhysicalClause): PlanDescription {
    return this.#node(
      clause,
      this.labels.ofClause(clause),
      this.#operands((visit) => mapClause(clause, visit)),
    );
  }

  #axisStep(source: object, step: AxisStep, input: PlanDescription, sorts: boolean): PlanDescription {
    // The plan counts in document order, and a query along the axis.
    const written = { ...step.range, fromEnd: step.range.fromEnd !== isReverseAxis(step.axis) };
    const range = step.range === ALL_POSITIONS ? '' : `, ${describeRange(written)}`;
    const detail = `${this.labels.axisStep(step)}${range}${sorts ? ', then sorted' : ''}`;
    const children = [input, ...step.predicates.map((predicate) => this.#predicate(predicate))];
    return this.#node(source, [step.method, detail], children, this.labels.stepFields(step));
  }

  #predicate(predicate: PhysicalPredicate): PlanDescription {
    const node = (children: readonly PlanDescription[]): PlanDescription =>
      this.#node(predicate, this.labels.ofPredicate(predicate), children);
    if (predicate.kind === 'search') return node(predicate.tests.map((test) => this.#predicate(test)));
    if (predicate.kind !== 'condition') return node(this.#operands((visit) => mapPositionPredicate(predicate, visit)));
    const { selector, body } = predicate;
    return node(
      selector ? [this.#selector(selector), ...this.#ifRun(body, (made) => this.plan(made))] : [this.plan(body.get())],
    );
  }

  #set(plan: SetPlan): PlanDescription {
    switch (plan.kind) {
      case 'documents':
        return this.#node(plan, ['Documents'], []);
      case 'cut':
        return this.#node(plan, ['Cut', 'the nodes of one part'], [this.#set(plan.input)]);
      case 'gather':
      case 'to-set':
        return this.#node(plan, ['NodeSet'], [this.plan(plan.input)]);
      case 'set-step':
        return this.#node(
          plan,
          [plan.step.method, this.labels.axisStep(plan.step)],
          [this.#set(plan.input)],
          this.labels.stepFields(plan.step),
        );
      case 'step-from-each':
        return this.#axisStep(plan, plan.step, this.#set(plan.input), false);
      case 'select':
        return this.#node(
          plan,
          ['Select', plan.early ? 'stops early' : ''],
          [this.#set(plan.input), this.#selector(plan.selector)],
        );
      case 'set-combine':
        return this.#node(
          plan,
          [capitalized(plan.operator), 'of sets'],
          plan.operands.map((operand) => this.#set(operand)),
        );
    }
  }

  #selector(selector: Selector): PlanDescription {
    const node = (label: Label, children: readonly PlanDescription[], fields?: Fields): PlanDescription =>
      this.#node(selector, label, children, fields);
    const all = (parts: readonly (Selector | null)[]): PlanDescription[] =>
      parts.flatMap((part) => (part ? this.#selector(part) : []));
    switch (selector.kind) {
      case 'all-of':
      case 'any-of':
        return node([selector.kind === 'all-of' ? 'AllOf' : 'AnyOf'], all(selector.parts));
      case 'none-of':
        return node(['AntiJoin'], all([selector.part]));
      case 'semi-join': {
        const { step, back, then } = selector;
        const detail = `${this.labels.axisStep(step)} by ${step.method}, back by ${back.method}`;
        return node(['SemiJoin', detail], all([then]), { paths: this.labels.paths(step.paths) });
      }
      case 'trivial':
        return node(['Trivial', `under ${this.labels.paths(selector.paths)}`], all([selector.others]));
      case 'by-value': {
        const fallbacks = this.#ifRun(selector.fallback, (made) => this.#selector(made));
        return node(
          ['ByValue', describeQuestion(selector.question)],
          [this.plan(selector.operand), ...all([selector.reach]), ...fallbacks],
        );
      }
      case 'value-scan':
        return node([selector.inPlane ? 'PlaneValues' : 'ValueScan'], []);
      case 'by-name':
        return node(['OncePerPath'], [this.plan(selector.body)]);
      case 'each-node':
        return node(['EachNode'], [this.plan(selector.body)]);
    }
  }
}
