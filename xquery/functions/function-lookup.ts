/** `fn:function-lookup` (Functions and Operators 3.1, section 16.1.1). It needs the focus and the prolog, so it is no entry of the library. */
import type { QName } from '../../xml/handler.js';
import { NativeFunction, returning, XFunction, type Calling } from '../model/function.js';
import { EMPTY, stringOf, xsString, type Sequence } from '../model/item.js';
import { atomicSequenceType, type FunctionType } from '../model/sequence-type.js';
import { XS_INTEGER, XS_QNAME } from '../types/atomic-type.js';
import { numberOf, valueOf } from './arguments.js';
import type { CallContext } from './context.js';
import type { FunctionDefinition } from './definition.js';
import { FN_NAMESPACE, lookupFunction } from './registry.js';

export const FUNCTION_LOOKUP: FunctionType = {
  parameters: [atomicSequenceType(XS_QNAME), atomicSequenceType(XS_INTEGER)],
  returns: { item: { kind: 'function' }, occurrence: '?' },
};

/** The most arguments that a function can have which is named by its arity. Only `concat` has no limit of its own. */
export const MAX_ARITY = 1000;

/** What is in scope where `function-lookup` is called. */
export interface LookupScope {
  /** The functions of the prolog, `position#0` and `last#0`. */
  readonly named: readonly XFunction[];
  /** Gives the context item, or raises the error that there is none. */
  readonly contextItem: XFunction;
  readonly context: CallContext;
}

/** The first two arguments are the converted name and arity. */
export function findFunction(args: readonly Sequence[], scope: LookupScope): Sequence {
  const [name, arity] = [valueOf<QName>(args[0]), numberOf(args[1])];
  const { uri, local } = name;
  const named = scope.named.find(
    (each) => each.name!.uri === uri && each.name!.local === local && each.signature.parameters.length === arity,
  );
  if (named) return [named];
  if (uri === FN_NAMESPACE && local === 'function-lookup' && arity === 2) {
    return [new NativeFunction(name, FUNCTION_LOOKUP, (inner) => returning(findFunction(inner, scope)))];
  }
  const definition = arity >= 0 && arity <= MAX_ARITY ? lookupFunction(uri, local, arity) : undefined;
  if (!definition) return EMPTY;
  const signature = { parameters: definition.parameters.slice(0, arity), returns: definition.returns };
  return [new NativeFunction(name, signature, (given) => callDefinition(definition, given, scope))];
}

function* callDefinition(definition: FunctionDefinition, given: readonly Sequence[], scope: LookupScope): Calling {
  const args = given.slice();
  if (definition.contextArgument) {
    const item = yield { target: scope.contextItem, args: [] };
    const last = definition.contextArgument === 'item' ? item : item.map((each) => xsString(stringOf(each)));
    args.push(definition.convertArgument(last, args.length));
  }
  return definition.calling ? yield* definition.calling(args, scope.context) : definition.call(args, scope.context);
}
