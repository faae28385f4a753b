/**
 * Kernels: built-in functions as plain JavaScript functions of strings and numbers. The planner maps one over a column
 * without making an item for each value. Where a function is no more than its kernel, the rest is derived from that.
 */
import { EMPTY, stringOf, xsBoolean, xsDouble, xsInteger, xsString } from '../model/item.js';
import type { Atomic, Sequence } from '../model/item.js';
import { XS_ANY_ATOMIC, XS_NUMERIC, type AtomicType } from '../types/atomic-type.js';
import { toDouble } from '../types/numeric.js';
import type { SequenceType } from '../casting/sequence-type.js';

export type KernelArgument = string | number;
export type KernelResult = string | number | boolean | readonly string[] | readonly number[];

/** A kernel with the parameter types that its author gave it. */
export type KernelFunction = (...args: never[]) => KernelResult | undefined;

export interface KernelParameter {
  /** `string` takes `xs:string` and untyped values. `double` takes `xs:double`, and untyped values cast to that. */
  readonly type: 'string' | 'double';
  /** Other types may be passed too: any atomic value as its string value, or any number as a double. */
  readonly coerces: boolean;
  /** For an empty argument: pass `''`, give an empty result without a call, or leave the row to `call`. */
  readonly whenEmpty: 'blank' | 'empty' | 'decline';
}

export interface Kernel {
  /** One for each of the definition's parameters. Each takes one value: an atomic one, or that of a node. */
  readonly parameters: readonly KernelParameter[];
  /** An `integer` is a safe one. */
  readonly returns: 'string' | 'boolean' | 'integer' | 'double';
  /** The result is an array of such values. */
  readonly many: boolean;
  /** The kernel is right only if the default collation is the codepoint collation. */
  readonly needsCodepointCollation: boolean;
  /** Throws what the function throws. Undefined leaves these arguments to `call`, as for text that cannot be cast. */
  readonly apply: (...args: KernelArgument[]) => KernelResult | undefined;
}

/** What the library says about a kernel. Everything else follows from the signature. */
export interface KernelDeclaration {
  readonly kernel: KernelFunction;
  /** The kernel covers only this type of the first argument, though the signature allows more. */
  readonly only?: KernelParameter['type'];
  /** The function compares strings by a collation, and the kernel by their code points. */
  readonly collated?: boolean;
}

interface Types {
  readonly parameters: readonly SequenceType[];
  readonly returns: SequenceType;
}

function atomicTypeOf({ item }: SequenceType): AtomicType {
  return item?.kind === 'atomic' ? item.type : XS_ANY_ATOMIC;
}

function describeParameter(declared: SequenceType, returns: SequenceType, only?: 'string' | 'double'): KernelParameter {
  const atomic = atomicTypeOf(declared);
  const type = only ?? (atomic.numeric || atomic === XS_NUMERIC ? 'double' : 'string');
  const coerces = only === undefined && (type === 'double' || atomic === XS_ANY_ATOMIC);
  if (declared.occurrence !== '?') return { type, coerces, whenEmpty: 'decline' };
  return { type, coerces, whenEmpty: returns.occurrence === '?' ? 'empty' : 'blank' };
}

export function describeKernel({ kernel, only, collated }: KernelDeclaration, { parameters, returns }: Types): Kernel {
  const { family } = atomicTypeOf(returns);
  return {
    parameters: parameters.map((parameter, i) => describeParameter(parameter, returns, i === 0 ? only : undefined)),
    returns: family === 'string' || family === 'boolean' || family === 'integer' ? family : 'double',
    many: returns.occurrence === '*',
    needsCodepointCollation: collated ?? false,
    apply: kernel as Kernel['apply'],
  };
}

const BOXES = { string: xsString, boolean: xsBoolean, integer: xsInteger, double: xsDouble };

/** A kernel's result as items. */
export function boxResult({ returns, many }: Kernel, result: KernelResult): Sequence {
  const box = BOXES[returns] as (value: KernelResult) => Atomic;
  return many ? (result as readonly KernelArgument[]).map((value) => box(value)) : [box(result)];
}

/** Calls a kernel with any number of values. Only `concat` takes more than four, and it can take them two at a time. */
export function applyKernel({ apply }: Kernel, values: readonly KernelArgument[]): KernelResult | undefined {
  if (values.length === 1) return apply(values[0]);
  if (values.length <= 4) return apply(values[0], values[1], values[2], values[3]);
  return values.reduce((joined, value) => apply(joined, value) as string);
}

/** Calls a kernel that covers its whole signature, with converted arguments. */
export function callKernel(kernel: Kernel, args: readonly Sequence[]): Sequence {
  const values = new Array<KernelArgument>(args.length);
  for (let i = 0; i < args.length; i++) {
    const { type, whenEmpty } = kernel.parameters[i];
    if (args[i].length > 0) values[i] = type === 'string' ? stringOf(args[i][0]) : toDouble(args[i][0] as Atomic);
    else if (whenEmpty === 'blank') values[i] = '';
    else return EMPTY;
  }
  return boxResult(kernel, applyKernel(kernel, values)!);
}
