import type { SequenceType } from '../casting/sequence-type.js';
import type { Calling } from '../model/function.js';
import type { Sequence } from '../model/item.js';
import type { CallContext } from './context.js';
import type { Kernel, KernelDeclaration } from './kernel.js';

/** Gets converted arguments, and changes none of them. */
export type Implementation = (args: readonly Sequence[], context: CallContext) => Sequence;

/** The same for a function that calls function items. */
export type HigherOrder = (args: readonly Sequence[], context: CallContext) => Calling;

/** A built-in function at one arity. */
export interface FunctionDefinition {
  /** With its usual prefix: `fn:contains`, `map:get`, `xs:integer`. */
  readonly name: string;
  readonly parameters: readonly SequenceType[];
  readonly returns: SequenceType;
  /**
   * The call leaves out its last parameter, as in `string()` and `lang($x)`. The caller appends it: the context item
   * for `item`, and `string(.)` for `string`. `parameters` includes it.
   */
  readonly contextArgument: 'item' | 'string' | null;
  /** Each call counts, so it is never folded, hoisted or shared: it raises, traces or makes new nodes. */
  readonly volatile: boolean;
  readonly call: Implementation;
  /** For one that calls function items: the same in steps, between which the query can pause. */
  readonly calling?: HigherOrder;
  /** The same function on plain values, if it has such a form. */
  readonly kernel?: Kernel;
  /** Converts the argument at an index for `call`. */
  readonly convertArgument: (argument: Sequence, index: number) => Sequence;
}

/**
 * A function with a kernel. It needs `general` only if the kernel does not cover the whole signature. Then calls with more
 * arguments than the kernel declares have no kernel.
 */
export interface WithKernel extends KernelDeclaration {
  readonly general?: Implementation;
}

/**
 * A section of the library, keyed by signature: `fn:substring(xs:string?, xs:double, [xs:double]) as xs:string`.
 * A parameter in brackets may be left out. One that ends in `= .` or `= string(.)` defaults to that, and one that ends
 * in `...` repeats. The word `volatile` may stand first.
 */
export type Library = Readonly<Record<string, Implementation | WithKernel | { readonly calling: HigherOrder }>>;
