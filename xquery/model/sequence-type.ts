/** Sequence types as data (XQuery 3.1, section 2.5.4). casting/sequence-type.ts matches values against them. */
import type { AtomicType } from '../types/atomic-type.js';
import type { NodeTest } from './node-test.js';

/** `map(*)`, `array(*)` and `function(*)` leave their parts out. Maps and arrays are functions too. */
export type ItemType =
  | { readonly kind: 'item' }
  | { readonly kind: 'atomic'; readonly type: AtomicType }
  | { readonly kind: 'node'; readonly test: NodeTest }
  | { readonly kind: 'map'; readonly key?: AtomicType; readonly value?: SequenceType }
  | { readonly kind: 'array'; readonly member?: SequenceType }
  | { readonly kind: 'function'; readonly signature?: FunctionType };

export type Occurrence = '' | '?' | '*' | '+';

export interface SequenceType {
  /** Null for `empty-sequence()`, whatever the occurrence. */
  readonly item: ItemType | null;
  readonly occurrence: Occurrence;
}

export interface FunctionType {
  readonly parameters: readonly SequenceType[];
  readonly returns: SequenceType;
}

/** `item()*`, which is what an undeclared type stands for. */
export const ANY_SEQUENCE: SequenceType = { item: { kind: 'item' }, occurrence: '*' };

export function atomicSequenceType(type: AtomicType, occurrence: Occurrence = ''): SequenceType {
  return { item: { kind: 'atomic', type }, occurrence };
}
