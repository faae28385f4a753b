/** The attributes of the start tag being read: as written, then as the DTD completes them, then as nodes. */
import { APOSTROPHE, byteAt, EQUALS, QUOTE, SPACE } from '../../../../../xml/assembly/bytes';
import { Region, REGION_BYTES } from '../../../../../xml/assembly/memory';
import { EMPTY, intern, Name } from '../names';
import { ATTRIBUTE, NAMESPACE, pathAt } from '../paths';
import { addLeaf, values } from '../tree';
import { readAttributeValue } from './character-data';
import { findRules, Rule, rules, spend } from './dtd';
import { DECLINED, skipSpace } from './input';
import { bind, declaredPrefix, xmlPrefix } from './namespaces';
import { isQualifiedName, readName } from './qualified-names';
import { appendText } from './references';

/** Every start tag goes through all rules of its element, where the other parser goes through its attributes. */
const MAX_RULES: usize = 1000;

@unmanaged
class Attribute {
  name: Name = EMPTY;
  /** An offset in `values`. */
  start: usize = 0;
  length: usize = 0;
}

const attributes = changetype<Region>(memory.data(REGION_BYTES));
let tagNumber: u64 = 0;
let declares = false;

export function beginAttributes(): void {
  attributes.length = 0;
  declares = false;
  tagNumber++;
}

export function attributeCount(): i32 {
  return <i32>(attributes.length / offsetof<Attribute>());
}

/** Reads a name, `=` and a value. Returns the place after the end quote. */
export function readAttribute(at: usize): usize {
  const name = readName(at);
  if (name == null || name.seenInTag == tagNumber) return DECLINED;
  at = skipSpace(at + name.length);
  if (byteAt(at) != EQUALS) return DECLINED;
  at = skipSpace(at + 1);
  const quote = byteAt(at);
  if (quote != QUOTE && quote != APOSTROPHE) return DECLINED;
  const start = values.length;
  at = readAttributeValue(at + 1, quote);
  addAttribute(name, start);
  return at;
}

/** Its value is what `values` has gained since `start`. */
function addAttribute(name: Name, start: usize): void {
  name.seenInTag = tagNumber;
  name.attributeIndex = attributes.length;
  if (declaredPrefix(name) != null) declares = true;
  const attribute = changetype<Attribute>(attributes.push(offsetof<Attribute>()));
  attribute.name = name;
  attribute.start = start;
  attribute.length = values.length - start;
}

function attributeNamed(name: Name): Attribute | null {
  return name.seenInTag == tagNumber ? changetype<Attribute>(attributes.start + name.attributeIndex) : null;
}

/** Null if the tag has no such attribute. */
export function internedValueOf(name: Name): Name | null {
  const attribute = attributeNamed(name);
  return attribute == null ? null : intern(values.start + attribute.start, attribute.length);
}

export function applyRules(element: Name): bool {
  findRules(element);
  if (element.rulesTo - element.rulesFrom > MAX_RULES * offsetof<Rule>()) return false;
  for (let offset = element.rulesFrom; offset < element.rulesTo; offset += offsetof<Rule>()) {
    const rule = changetype<Rule>(rules.start + offset);
    const given = attributeNamed(rule.attribute);
    const defaultValue = rule.defaultValue;
    if (given != null) {
      if (rule.tokenized) collapseSpaces(given);
    } else if (defaultValue != null) {
      if (!isQualifiedName(rule.attribute) || !spend(rule.defaultCost)) return false;
      const start = values.length;
      appendText(defaultValue);
      addAttribute(rule.attribute, start);
    }
  }
  return true;
}

function collapseSpaces(attribute: Attribute): void {
  const start = values.start + attribute.start;
  let out = start;
  for (let at = start; at < start + attribute.length; at++) {
    if (byteAt(at) != SPACE || (out > start && byteAt(out - 1) != SPACE)) store<u8>(out++, byteAt(at));
  }
  if (out > start && byteAt(out - 1) == SPACE) out--;
  attribute.length = out - start;
}

export function bindNamespaces(): bool {
  for (let at = attributes.start; declares && at < attributes.end; at += offsetof<Attribute>()) {
    const attribute = changetype<Attribute>(at);
    const prefix = declaredPrefix(attribute.name);
    if (prefix != null && !bind(prefix, intern(values.start + attribute.start, attribute.length))) return false;
  }
  return true;
}

/** Adds the namespace declarations and then the attributes to the element that has just started. */
export function addAttributeNodes(): bool {
  for (let at = attributes.start; declares && at < attributes.end; at += offsetof<Attribute>()) {
    const attribute = changetype<Attribute>(at);
    const prefix = declaredPrefix(attribute.name);
    // The xml prefix is always bound, so declaring it says nothing.
    if (prefix == null || prefix == xmlPrefix) continue;
    addLeaf(NAMESPACE, EMPTY, prefix, EMPTY, attribute.start, attribute.length);
  }
  for (let at = attributes.start; at < attributes.end; at += offsetof<Attribute>()) {
    const attribute = changetype<Attribute>(at);
    const name = attribute.name;
    if (declares && declaredPrefix(name) != null) continue;
    const prefix = name.prefix!;
    const uri = prefix == EMPTY ? EMPTY : prefix.uri;
    if (uri == null) return false;
    const path = pathAt(addLeaf(ATTRIBUTE, uri, name.local!, prefix, attribute.start, attribute.length));
    // Two prefixes may stand for one namespace. Two attributes of this element would then share a path.
    if (path.seenInTag == <u32>tagNumber) return false;
    path.seenInTag = <u32>tagNumber;
  }
  return true;
}
