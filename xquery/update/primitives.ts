/**
 * The update primitives (XQuery Update Facility 1.0, section 3.1). An updating expression evaluates to these, as other
 * expressions do to items, so the planner treats it like any other. Each travels as an array: kind, targets, content.
 */
import { KIND_NAMES } from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { stringOf, xsString, type Item, type Sequence } from '../model/item.js';
import type { XNode } from '../model/node.js';
import { lexicalQName } from '../types/lexical.js';

/** The content of `value` is one string, and that of `rename` one name. The others have new nodes. */
export type PrimitiveKind =
  'delete' | 'before' | 'after' | 'first' | 'into' | 'last' | 'attributes' | 'replace' | 'value' | 'rename';

export interface Primitive {
  readonly kind: PrimitiveKind;
  readonly targets: readonly XNode[];
  readonly content: Sequence;
}

export function asItem({ kind, targets, content }: Primitive): Item {
  return new XArray([[xsString(kind)], targets, content]);
}

export function asPrimitive(item: Item): Primitive {
  const [[kind], targets, content] = (item as XArray).members();
  return { kind: stringOf(kind) as PrimitiveKind, targets: targets as readonly XNode[], content };
}

/** For a message. */
export function describeTarget(node: XNode): string {
  const name = node.name();
  return `the ${KIND_NAMES[node.kind]}${name ? ` ${lexicalQName(name)}` : ' node'}`;
}
