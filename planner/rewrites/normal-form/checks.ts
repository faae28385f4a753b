/**
 * `$e/* treat as element()*` → `$e/*`. A check of a type goes when the plan shows that it holds, so that a typed
 * parameter is not checked again on each call, and a call at the end of a typed function is still a tail call.
 */
import { ATTRIBUTE, ELEMENT } from '../../../xml/node-kind.js';
import { allowsLength, matchesType, type ItemType, type SequenceType } from '../../../xquery/casting/sequence-type.js';
import { isItemSubtype } from '../../../xquery/casting/subtypes.js';
import { XS_BOOLEAN, XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import { ANY_NODE } from '../../algebra/build.js';
import type { Facts } from '../../algebra/facts.js';
import type { Plan, PlanOf } from '../../algebra/plan.js';
import { bottomUp, mapResults } from '../../algebra/traverse.js';
import { BOOLEANS, INTEGERS, NODES } from '../../algebra/yields.js';
import type { Scope } from '../scope.js';

const ANY_ITEMS = '*';

/** The type of the items that the operator itself makes, where it is plain. */
function ownItemType(plan: Plan): ItemType | undefined {
  if (plan.kind === 'step') return { kind: 'node', test: plan.test };
  if (plan.kind === 'cast') return { kind: 'atomic', type: plan.type };
  if (plan.kind !== 'element' && plan.kind !== 'attribute') return undefined;
  return { kind: 'node', test: { kind: plan.kind === 'element' ? ELEMENT : ATTRIBUTE, uri: null, local: null } };
}

function hasItemType(plan: Plan, type: ItemType, facts: Facts): boolean {
  if (type.kind === 'item') return true;
  if (plan.kind === 'constant') return matchesType(plan.value, { item: type, occurrence: ANY_ITEMS });
  if (type.kind === 'atomic' && type.type === XS_INTEGER && facts.yieldsOnly(plan, INTEGERS)) return true;
  if (type.kind === 'atomic' && type.type === XS_BOOLEAN && facts.yieldsOnly(plan, BOOLEANS)) return true;
  if (isItemSubtype({ kind: 'node', test: ANY_NODE }, type) && facts.yieldsOnly(plan, NODES)) return true;
  const declared = facts.declaredType(plan);
  const own = declared ? declared.item : ownItemType(plan);
  if (own === null || (own !== undefined && isItemSubtype(own, type))) return true;
  // Variables of the prolog may refer to each other in a circle.
  const origins = plan.kind === 'global' ? null : facts.origins(plan);
  return origins !== null && origins.every((origin) => hasItemType(origin, type, facts));
}

function hasType(plan: Plan, type: SequenceType, facts: Facts): boolean {
  return (
    type.item !== null &&
    (allowsLength(type, 0) || facts.isAtLeastOne(plan)) &&
    (allowsLength(type, 2) || facts.isAtMostOne(plan)) &&
    hasItemType(plan, type.item, facts)
  );
}

/** Moves the check into the branches, where more is known. */
function withCheck(check: PlanOf<'check'>, operand: Plan, facts: Facts): Plan {
  // Coercion changes a function that has the type already: it narrows what the function takes.
  const coerces = check.converts && check.type.item?.kind === 'function' && check.type.item.signature;
  if (!coerces && hasType(operand, check.type, facts)) return operand;
  const onlyBinds = operand.kind === 'flwor' && operand.clauses.every(({ kind }) => kind === 'let');
  const isItemByItem = operand.kind === 'sequence' && check.type.occurrence === ANY_ITEMS && check.type.item !== null;
  if (operand.kind === 'if' || onlyBinds || isItemByItem)
    return mapResults(operand, (result) => withCheck(check, result, facts));
  return operand === check.operand ? check : { ...check, operand };
}

export function dropChecks(root: Plan, { facts }: Scope): Plan {
  return bottomUp(root, (plan) => {
    switch (plan.kind) {
      case 'check':
        return withCheck(plan, plan.operand, facts);
      case 'require-nodes':
        return facts.yieldsOnly(plan.input, NODES) ? plan.input : plan;
      case 'document-order':
        return plan.mixed && (facts.yields(plan.input) & NODES) === 0 ? plan.input : plan;
      case 'call':
        return isSatisfiedCardinality(plan, facts) ? plan.args[0] : plan;
      default:
        return plan;
    }
  });
}

function isSatisfiedCardinality({ definition: { name }, args }: PlanOf<'call'>, facts: Facts): boolean {
  if (name === 'fn:zero-or-one') return facts.isAtMostOne(args[0]);
  if (name === 'fn:one-or-more') return facts.isAtLeastOne(args[0]);
  return name === 'fn:exactly-one' && facts.isExactlyOne(args[0]);
}
