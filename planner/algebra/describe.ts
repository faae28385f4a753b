/** A plan as `explain` shows it: a tree of the physical operators, with the paths that each step may read. */
import type { Summary } from '../../summary/summary.js';
import { ATTRIBUTE, ELEMENT, KIND_NAMES } from '../../xml/node-kind.js';
import { Atomic, stringOf, typeNameOf, type Sequence } from '../../xquery/model/item.js';
import type { NodeTest } from '../../xquery/model/node-test.js';
import { describeType } from '../../xquery/types/sequence-type.js';
import type { Switches } from '../rewrites/switches.js';
import type { PositionRange } from '../structure/position-range.js';
import { NO_VARIABLE, type Plan, type PlanOf, type Program, type Variables } from './plan.js';

export interface PlanDescription {
  readonly operator: string;
  readonly detail?: string;
  readonly children: readonly PlanDescription[];
}

const SHOWN = 3;
const SYMBOLS = { eq: '=', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' };

function node(operator: string, detail: string, children: readonly PlanDescription[]): PlanDescription {
  return detail === '' ? { operator, children } : { operator, detail, children };
}

function listed(count: number, show: (index: number) => string): string {
  const shown = Array.from({ length: Math.min(count, SHOWN) }, (_, index) => show(index));
  return shown.join(', ') + (count > SHOWN ? ` and ${count - SHOWN} more` : '');
}

function describeValue(value: Sequence): string {
  const items = listed(value.length, (index) => {
    const item = value[index];
    return !(item instanceof Atomic)
      ? typeNameOf(item)
      : item.type.textual
        ? JSON.stringify(stringOf(item).slice(0, 60))
        : stringOf(item);
  });
  return value.length === 1 ? items : `(${items})`;
}

function describeTest({ kind, uri, local }: NodeTest): string {
  if (kind !== ELEMENT && kind !== ATTRIBUTE) return `${kind === null ? 'node' : KIND_NAMES[kind]}(${local ?? ''})`;
  return (uri === null && local !== null ? '*:' : uri ? `Q{${uri}}` : '') + (local ?? '*');
}

function describeRange({ first, last, fromEnd }: PositionRange): string {
  return `${first}${last === first ? '' : last === Infinity ? ' onwards' : ` to ${last}`}${fromEnd ? ' from the end' : ''}`;
}

export function describeProgram(
  program: Program,
  summary: Summary,
  variables: Variables,
  switches: Switches,
): PlanDescription {
  const focusNames = new Map<number, string>();
  const nameOf = (id: number): string => focusNames.get(id) ?? `$${variables.names.get(id) ?? id}`;
  const joins = switches.has('structural-joins');

  const step = ({ axis, test, order, paths }: PlanOf<'step'>, children: PlanDescription[]): PlanDescription => {
    const downward = axis === 'child' || axis === 'attribute' || axis.startsWith('descendant');
    const upward = axis === 'parent' || axis.startsWith('ancestor');
    const operator =
      !joins || axis === 'namespace'
        ? 'UnnestMap'
        : downward
          ? 'StackTreeDesc'
          : upward
            ? 'StackTreeAnc'
            : axis === 'self'
              ? 'Self'
              : 'PlaneScan';
    const scanned =
      paths &&
      (paths.length === 0
        ? node('Empty', 'no relevant path', [])
        : node(
            paths.length > 1 ? 'Merge' : 'IDs',
            listed(paths.length, (i) => summary.label(paths[i])),
            [],
          ));
    const joined = node(
      operator,
      `${axis}::${describeTest(test)}`,
      scanned ? children.toSpliced(1, 0, scanned) : children,
    );
    return order === 'sort' ? node('SortDistinct', '', [joined]) : joined;
  };

  const label = (plan: Plan): [operator: string, detail?: string] => {
    switch (plan.kind) {
      case 'constant':
        return ['Constant', describeValue(plan.value)];
      case 'variable':
        return ['Variable', nameOf(plan.id)];
      case 'global':
        return ['Variable', `$${program.globals[plan.slot].name}`];
      case 'document-order':
        return ['SortDistinct'];
      case 'filter':
        return ['Select'];
      case 'focus':
        return [plan.size !== NO_VARIABLE ? 'ContextSize' : plan.position !== NO_VARIABLE ? 'Counter' : 'Focus'];
      case 'positions':
        return ['Positions', describeRange(plan.range)];
      case 'exists':
        return [
          switches.has('semi-joins') && plan.inputs[0].kind === 'step' ? 'SemiJoin' : 'Exists',
          plan.trivialUnder
            ? `trivial under ${listed(plan.trivialUnder.length, (i) => summary.label(plan.trivialUnder![i]))}`
            : '',
        ];
      case 'compare':
        return ['Compare', plan.rules === 'value' ? plan.operator : SYMBOLS[plan.operator]];
      case 'join':
        return [plan.operator === 'eq' ? 'HashJoin' : 'SortJoin', `key ${SYMBOLS[plan.operator]} probe`];
      case 'arithmetic':
        return ['Arithmetic', plan.operator];
      case 'call':
        return ['Call', plan.definition.name];
      case 'user-call':
        return ['Call', program.functions[plan.index].name];
      case 'scalar':
        return ['Apply', plan.name];
      case 'check':
        return [plan.converts ? 'Convert' : 'Check', describeType(plan.type)];
      case 'element':
        return [plan.printed ? 'XMLize' : 'Element', plan.name.local];
      case 'attribute':
        return ['Attribute', plan.name.local];
      case 'for':
        return [
          'For',
          nameOf(plan.variable) +
            (plan.allowingEmpty ? ' allowing empty' : '') +
            (plan.position === NO_VARIABLE ? '' : ` at ${nameOf(plan.position)}`),
        ];
      case 'let':
        return ['Let', nameOf(plan.variable)];
      case 'number':
        return ['Number', nameOf(plan.variable)];
      case 'order-by':
        return plan.limit < Infinity ? ['TopK', String(plan.limit)] : ['OrderBy'];
      case 'group-by':
        return ['GroupBy', plan.variables.slice(0, plan.collations.length).map(nameOf).join(', ')];
      case 'flwor':
        return ['FLWOR'];
      case 'memox':
        return ['MemoX'];
      default:
        return [plan.kind[0].toUpperCase() + plan.kind.slice(1)];
    }
  };

  const describe = (plan: Plan): PlanDescription => {
    if (plan.kind === 'focus') focusNames.set(plan.item, '.').set(plan.position, 'position()').set(plan.size, 'last()');
    if (plan.kind === 'memox' && plan.inputs[0].kind === 'root') focusNames.set(plan.variable, '/');
    const children = plan.inputs.map(describe);
    if (plan.kind === 'step') return step(plan, children);
    const [operator, detail = ''] = label(plan);
    return operator === 'Focus' ? children[0] : node(operator, detail, children);
  };

  const prolog = [
    ...program.globals
      .filter(({ value }) => value.kind !== 'constant')
      .map(({ name, value }) => node('Declare', `$${name}`, [describe(value)])),
    ...program.functions.map(({ name, body }) => node('Function', name, [describe(body)])),
  ];
  return prolog.length === 0 ? describe(program.body) : node('Query', '', [...prolog, describe(program.body)]);
}
