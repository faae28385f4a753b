/** Finds built-in functions by name and arity. A signature is parsed when a query first calls it. */
import { convert } from '../casting/convert.js';
import type { Sequence } from '../model/item.js';
import { asLimitError } from '../model/limits.js';
import { finishCalling } from '../operators/dynamic-calls.js';
import { atomicType } from '../types/atomic-type.js';
import { constructorFunction } from './constructors.js';
import type { CallContext } from './context.js';
import type { FunctionDefinition, Library } from './definition.js';
import { callKernel, describeKernel } from './kernel.js';
import { FN_NAMESPACE } from './result-elements.js';
import { SECTIONS } from './sections.js';
import { nameInSignature, parseSignature } from './signature.js';
import { INHERITED, XPATH1_CORE, xpath1Argument, xpath1Kernel } from './xpath1.js';

export type { FunctionDefinition };

export { FN_NAMESPACE };

const PREFIXES = new Map([
  [FN_NAMESPACE, 'fn'],
  [`${FN_NAMESPACE}/math`, 'math'],
  [`${FN_NAMESPACE}/map`, 'map'],
  [`${FN_NAMESPACE}/array`, 'array'],
  ['http://www.w3.org/2001/XMLSchema', 'xs'],
]);

type Index = Map<string, [signature: string, entry: Library[string]][]>;

let standardIndex: Index | undefined;
let xpath1Index: Index | undefined;
const definitions = new Map<string, FunctionDefinition>();

function indexByName(libraries: readonly Library[]): Index {
  const index: Index = new Map();
  for (const library of libraries) {
    for (const signature in library) {
      const name = nameInSignature(signature);
      index.set(name, [...(index.get(name) ?? []), [signature, library[signature]]]);
    }
  }
  return index;
}

/**
 * Includes the constructor functions of the `xs` namespace, but not `position` and `last`, which need the focus.
 * With `xpath1`, the core functions of XPath 1.0 replace their namesakes.
 */
export function lookupFunction(
  uri: string,
  local: string,
  arity: number,
  { xpath1 = false }: { readonly xpath1?: boolean } = {},
): FunctionDefinition | undefined {
  const name = `${PREFIXES.get(uri)}:${local}`;
  const key = `${name}#${arity}${xpath1 ? ' 1.0' : ''}`;
  let definition = definitions.get(key);
  if (!definition) {
    definition = (xpath1 ? defineXPath1(name, arity) : undefined) ?? defineStandard(name, arity);
    if (definition) definitions.set(key, definition);
  }
  return definition;
}

function find(index: Index, name: string, arity: number): Omit<FunctionDefinition, 'convertArgument'> | undefined {
  for (const [text, entry] of index.get(name) ?? []) {
    const signature = parseSignature(text, arity);
    if (!signature) continue;
    if (typeof entry === 'function') return { ...signature, call: entry };
    if ('calling' in entry) {
      const { calling } = entry;
      return { ...signature, calling, call: (args, context) => finishCalling(calling(args, context)) };
    }
    const kernel = describeKernel(entry, signature);
    const call = entry.general ?? ((args): Sequence => callKernel(kernel, args));
    // A kernel knows nothing of an optional argument that only `general` handles.
    const isCovered = !entry.general || signature.parameters.length <= entry.kernel.length;
    return isCovered ? { ...signature, call, kernel } : { ...signature, call };
  }
  return undefined;
}

function findStandard(name: string, arity: number): ReturnType<typeof find> {
  const type = name.startsWith('xs:') ? atomicType(name.slice('xs:'.length)) : undefined;
  const index = type && !type.abstract ? indexByName([constructorFunction(type)]) : undefined;
  return find(index ?? (standardIndex ??= indexByName(SECTIONS)), name, arity);
}

function defineXPath1(name: string, arity: number): FunctionDefinition | undefined {
  const found = find((xpath1Index ??= indexByName([XPATH1_CORE])), name, arity);
  if (!found) return undefined;
  const successor = findStandard(name, found.parameters.length)!;
  return {
    ...found,
    call: found.call === INHERITED ? successor.call : found.call,
    kernel: successor.kernel && xpath1Kernel(successor.kernel, found.parameters),
    convertArgument: (argument, i) => xpath1Argument(argument, found.parameters[i], name),
  };
}

function defineStandard(name: string, arity: number): FunctionDefinition | undefined {
  const found = findStandard(name, arity);
  if (!found) return undefined;
  const inXPath1 = defineXPath1(name, arity) !== undefined;
  const roles = found.parameters.map((_, i) => `Argument ${i + 1} of ${name.replace('fn:', '')}()`);
  return { ...found, convertArgument: (argument, i) => convert(argument, found.parameters[i], roles[i], inXPath1) };
}

/** Converts the arguments, then calls. `args` includes the context argument, if the definition has one. */
export function callFunction(
  definition: FunctionDefinition,
  args: readonly Sequence[],
  context: CallContext,
): Sequence {
  try {
    return definition.call(args.map(definition.convertArgument), context);
  } catch (error) {
    throw asLimitError(error);
  }
}

/** The names of the functions in a namespace, for suggestions and the manual. */
export function functionNames(uri: string): string[] {
  const prefix = `${PREFIXES.get(uri)}:`;
  const names = [...(standardIndex ??= indexByName(SECTIONS)).keys()];
  return names.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));
}
