/** The words that `explain` has for each operator. */
import type { Summary } from '../../summary/summary.js';
import type { PositionRange } from '../../vectors/position-range.js';
import { ATTRIBUTE, ELEMENT, KIND_NAMES } from '../../xml/node-kind.js';
import { describeType } from '../../xquery/casting/sequence-type.js';
import { stringOf, typeNameOf, type Item } from '../../xquery/model/item.js';
import type { NodeTest } from '../../xquery/model/node-test.js';
import { Atomic } from '../../xquery/types/atomic.js';
import { NO_VARIABLE, type Match, type NameOfNode, type Sharing, type StepAxis } from '../algebra/plan.js';
import { NODE_COMPARISONS } from '../algebra/semantics.js';
import { FOCUS_NAMES, type Variables } from '../algebra/variables.js';
import type {
  AxisStep,
  Physical,
  PhysicalClause,
  PhysicalOf,
  PhysicalPredicate,
  PhysicalProgram,
  SetStep,
  ValueQuestion,
} from './plan.js';

export type Label = readonly [operator: string, detail?: string];

const SHOWN = 3;
const SYMBOLS = { eq: '=', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' };
const ABBREVIATIONS: Partial<Record<StepAxis, string>> = {
  child: '/',
  descendant: '//',
  attribute: '/@',
  'descendant-attribute': '//@',
};

export function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

function listed(count: number, show: (index: number) => string): string {
  const shown = Array.from({ length: Math.min(count, SHOWN) }, (_, index) => show(index));
  return shown.join(', ') + (count > SHOWN ? ` and ${count - SHOWN} more` : '');
}

function describeItem(item: Item): string {
  if (!(item instanceof Atomic)) return typeNameOf(item);
  return item.type.textual ? JSON.stringify(stringOf(item).slice(0, 60)) : stringOf(item);
}

export function describeNodeTest({ kind, uri, local }: NodeTest): string {
  if (kind !== ELEMENT && kind !== ATTRIBUTE) return `${kind === null ? 'node' : KIND_NAMES[kind]}(${local ?? ''})`;
  if (uri === null) return local === null ? '*' : `*:${local}`;
  return (uri ? `Q{${uri}}` : '') + (local ?? '*');
}

export function describeRange({ first, last, fromEnd }: PositionRange): string {
  const end = last === Infinity ? ' onwards' : ` to ${last}`;
  return `${last === first ? 'position' : 'positions'} ${first}${last === first ? '' : end}${fromEnd ? ' from the end' : ''}`;
}

function symbolOf({ operator, rules }: Omit<Match<Physical>, 'key' | 'probe'>): string {
  if (rules === 'node') return NODE_COMPARISONS[operator]!;
  if (rules === 'deep') return 'deep-equal';
  return rules === 'value' ? operator : SYMBOLS[operator];
}

export function describeQuestion(question: ValueQuestion): string {
  if (question.kind === 'search') return question.name;
  return question.conversion ? `${question.conversion} ${symbolOf(question)}` : symbolOf(question);
}

function joinLabel({ alternatives, window, sharing }: PhysicalOf<'join'>): Label {
  const matches = alternatives
    .map((all) => all.map((match) => `key ${symbolOf(match)} probe`).join(' and '))
    .join(' or ');
  const within = window ? `, within ${window.kind === 'axis' ? `the ${window.axis} axis` : 'a slice'}` : '';
  const hashes = alternatives.flat().some(({ operator }) => operator === 'eq');
  return [hashes ? 'HashJoin' : 'SortJoin', `${matches}${within}, indexed ${timesOf(sharing)}`];
}

function timesOf({ keys }: Sharing<Physical>): string {
  if (keys.length === 0) return 'once';
  return `once for each value of the first ${keys.length === 1 ? 'input' : `${keys.length} inputs`}`;
}

function nameOfNode(name: NameOfNode<Physical>): string {
  return name.kind === 'static' ? name.name.local : '{…}';
}

export class Labels {
  constructor(
    private readonly summary: Summary,
    private readonly variables: Variables,
    private readonly program: PhysicalProgram,
  ) {}

  #variable(id: number): string {
    const name = this.variables.names.get(id) ?? String(id);
    return FOCUS_NAMES.includes(name) ? name : `$${name}`;
  }

  paths(paths: Int32Array): string {
    return paths.length === 0 ? 'no path' : listed(paths.length, (i) => this.summary.label(paths[i]));
  }

  axisStep({ axis, test }: AxisStep | SetStep): string {
    return `${axis}::${describeNodeTest(test)}`;
  }

  stepFields({ axis, test, paths }: AxisStep | SetStep): { step: string; paths?: string } {
    const step = (ABBREVIATIONS[axis] ?? `/${axis}::`) + describeNodeTest(test);
    return paths ? { step, paths: this.paths(paths) } : { step };
  }

  ofPlan(plan: Physical): Label {
    switch (plan.kind) {
      case 'constant': {
        const items = listed(plan.value.length, (index) => describeItem(plan.value[index]));
        return ['Constant', plan.value.length === 1 ? items : `(${items})`];
      }
      case 'variable':
        return ['Variable', this.#variable(plan.id)];
      case 'global':
        return ['Variable', `$${this.program.globals[plan.slot].name}`];
      case 'require-nodes':
        return ['RequireNodes'];
      case 'document-order':
        return ['SortDistinct'];
      case 'combine':
      case 'connective':
        return [capitalized(plan.operator)];
      case 'compare':
        return ['Compare', symbolOf(plan)];
      case 'arithmetic':
        return ['Arithmetic', plan.operator];
      case 'call':
      case 'aggregate':
        return [capitalized(plan.kind), plan.definition.name];
      case 'user-call':
        return [
          plan.tail && plan.rowByRow ? 'TailCall' : 'Call',
          this.program.functions[plan.index].name + (plan.rowByRow ? ', row by row' : ''),
        ];
      case 'closure':
        return ['Closure', this.program.functions[plan.index].name + (plan.rowByRow ? ', row by row' : '')];
      case 'fold': {
        const parts = plan.parts.map(({ variable }) => this.#variable(variable)).join(', ');
        const into = `${this.#variable(plan.item)} into ${this.#variable(plan.accumulator)}`;
        return ['Fold', parts ? `${into}, with ${parts} in batches` : into];
      }
      case 'dynamic-call':
        return ['DynamicCall'];
      case 'partial':
        return ['PartialApplication', plan.isOpen.map((isOpen) => (isOpen ? '?' : '…')).join(', ')];
      case 'scalar':
        return ['Apply', plan.name];
      case 'cast':
        return ['Cast', plan.type.name];
      case 'instance-of':
        return ['InstanceOf', plan.types.map(describeType).join(' | ')];
      case 'check':
        return [plan.converts ? 'Convert' : 'Check', describeType(plan.type)];
      case 'element':
        return [plan.printed ? 'XMLize' : 'Element', nameOfNode(plan.name)];
      case 'attribute':
        return ['Attribute', nameOfNode(plan.name)];
      case 'memo':
        return [plan.sharing.recurs ? 'MemoX' : 'Invariant', timesOf(plan.sharing)];
      case 'filter':
        return [
          'Filter',
          { forwards: '', backwards: 'counting backwards', siblings: 'counting among siblings' }[plan.counting],
        ];
      case 'flwor':
        return ['FLWOR', plan.rowByRow ? 'row by row' : ''];
      case 'join':
        return joinLabel(plan);
      case 'step':
        return [plan.step.method];
      case 'exchange':
      case 'sequence':
      case 'range':
      case 'root':
      case 'not':
      case 'exists':
      case 'truth':
      case 'count':
      case 'if':
      case 'try':
      case 'merge':
        return [capitalized(plan.kind)];
    }
  }

  ofClause(clause: PhysicalClause): Label {
    switch (clause.kind) {
      case 'for': {
        const position = clause.position === NO_VARIABLE ? '' : ` at ${this.#variable(clause.position)}`;
        return ['For', this.#variable(clause.variable) + (clause.allowingEmpty ? ' allowing empty' : '') + position];
      }
      case 'let':
      case 'number':
        return [capitalized(clause.kind), this.#variable(clause.variable)];
      case 'window':
        return [clause.sliding ? 'SlidingWindow' : 'TumblingWindow', this.#variable(clause.variable)];
      case 'where':
        return ['Where'];
      case 'order-by':
        return clause.limit < Infinity ? ['TopK', String(clause.limit)] : ['OrderBy'];
      case 'group-by': {
        const keys = clause.keys.map((key) => this.#variable(key.variable)).join(', ');
        const isFolded = clause.collected.length > 0 && clause.collected.every(({ fold }) => fold);
        return ['GroupBy', isFolded ? `${keys}, keeping no members` : keys];
      }
    }
  }

  ofPredicate(predicate: PhysicalPredicate): Label {
    switch (predicate.kind) {
      case 'condition':
        if (predicate.focus.size !== NO_VARIABLE) return ['ContextSize'];
        return [predicate.focus.position === NO_VARIABLE ? 'Test' : 'Counter'];
      case 'search':
        return ['Search', `for the ${predicate.fromEnd ? 'last' : 'first'} ${predicate.count}`];
      case 'positions':
        return ['Positions', describeRange(predicate.range)];
      case 'subscript':
        return ['Subscript'];
      case 'slice':
        return ['Slice', predicate.bounds.map((bound) => `position() ${symbolOf(bound)} bound`).join(' and ')];
    }
  }
}
