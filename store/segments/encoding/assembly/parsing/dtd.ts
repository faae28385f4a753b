/**
 * What the DTD does to the content: entities that are plain text, attribute defaults, and attribute types. JavaScript
 * has read the DTD, and is asked about each name once.
 */
import { Region, REGION_BYTES } from '../../../../../xml/assembly/memory';
import { lookUpEntity, lookUpRules } from '../host';
import { EMPTY, Name } from '../names';

@unmanaged
export class Rule {
  attribute: Name = EMPTY;
  /** Its spaces are collapsed. */
  tokenized: bool = false;
  defaultValue: Name | null = null;
  defaultCost: u32 = 0;
}

export const rules = changetype<Region>(memory.data(REGION_BYTES));
/** Counts the DTDs, so that what a name remembers of an earlier one is seen to be stale. */
let dtdNumber: u32 = 0;
export let hasRules: bool = false;
/** What entities and defaults may still add to the piece, in the units of xml/dtd/expansion-budget.ts. */
let allowance: u32 = 0;

export function useDtd(withRules: bool): void {
  dtdNumber++;
  hasRules = withRules;
  rules.length = 0;
}

export function allow(cost: u32): void {
  allowance = cost;
}

export function allowanceLeft(): u32 {
  return allowance;
}

export function spend(cost: u32): bool {
  if (cost > allowance) return false;
  allowance -= cost;
  return true;
}

/** Null unless the entity is plain text and can be paid for. It may move `values`. */
export function entityText(entity: Name): Name | null {
  if (entity.entityDtd != dtdNumber) {
    entity.entityText = null;
    lookUpEntity(entity);
    entity.entityDtd = dtdNumber;
  }
  return spend(entity.entityCost) ? entity.entityText : null;
}

export function defineEntity(entity: Name, text: Name, cost: u32): void {
  entity.entityText = text;
  entity.entityCost = cost;
}

/** Makes the element's `rulesFrom` and `rulesTo` true, as offsets in `rules`. It may move `values`. */
export function findRules(element: Name): void {
  if (element.rulesDtd == dtdNumber) return;
  element.rulesFrom = rules.length;
  lookUpRules(element);
  element.rulesTo = rules.length;
  element.rulesDtd = dtdNumber;
}

export function addRule(attribute: Name, tokenized: bool, defaultValue: Name | null, defaultCost: u32): void {
  const rule = changetype<Rule>(rules.push(offsetof<Rule>()));
  rule.attribute = attribute;
  rule.tokenized = tokenized;
  rule.defaultValue = defaultValue;
  rule.defaultCost = defaultCost;
}
