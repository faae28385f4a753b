/** Connects each use of a prolog variable or function to its declaration, once the query and its libraries are read. */
import type { QName } from '../../../xml/handler.js';
import type { FunctionDefinition } from '../../functions/definition.js';
import { ANY_SEQUENCE, type SequenceType } from '../../model/sequence-type.js';
import { lexicalQName } from '../../types/lexical.js';
import { explainUnknownFunction } from '../grammar/calls.js';
import type { GlobalVariable, UserFunction } from '../module.js';
import { splitName, variableKey } from '../names.js';
import { sameName, type Parser, type Reference } from '../parser.js';
import type { Unit } from './libraries.js';

export interface Linked {
  /** With those that only the caller supplies. */
  readonly variables: readonly GlobalVariable[];
  readonly functions: readonly UserFunction[];
  /** For each unit. */
  readonly visibleFunctions: readonly (readonly number[])[];
  readonly callsHost: boolean;
}

/** The query comes first. */
export function link(units: readonly Unit[]): Linked {
  const variables = units.flatMap(({ declarations }) => declarations.variables);
  const functions = units.flatMap(({ declarations }) => declarations.functions);
  const indexes = new Map(functions.map((each, index) => [each, index]));
  let callsHost = false;
  const visibleFunctions = units.map((unit) => {
    const { p } = unit;
    const ownVariables = visible(unit, units, VARIABLES);
    const ownFunctions = visible(unit, units, FUNCTIONS);
    for (const use of p.references) {
      if (use.kind === 'variable') {
        linkVariable(p, use, ownVariables, variables);
        continue;
      }
      const declared = use.kind === 'function' && ownFunctions.get(functionKey(use.name, use.call.args.length));
      const definition = declared ? undefined : hostDefinition(use.name, use.call.args.length, [p, units[0].p]);
      // Only here does a syntax node change.
      if (declared) Object.assign(use.call, { index: indexes.get(declared) });
      else if (definition) Object.assign(use.call, { kind: 'call', definition });
      else p.report('XPST0017', explainMissingFunction(use, [...ownFunctions.values()], functions), use.call.offset);
      callsHost ||= definition !== undefined;
    }
    return Array.from(ownFunctions.values(), (each) => indexes.get(each)!);
  });
  return { variables, functions, visibleFunctions, callsHost };
}

/** What variables and functions have in common. */
interface Kind<Declared> {
  of(unit: Unit): readonly Declared[];
  keyOf(declared: Declared): string;
  offsetOf(declared: Declared): number;
  twice(declared: Declared): readonly [code: string, message: string];
}

const VARIABLES: Kind<GlobalVariable> = {
  of: ({ declarations }) => declarations.variables,
  keyOf: ({ key }) => key,
  offsetOf: ({ binding }) => binding.offset,
  twice: ({ binding }) => ['XQST0049', `$${lexicalQName(binding.name)} is declared twice.`],
};

const FUNCTIONS: Kind<UserFunction> = {
  of: ({ declarations }) => declarations.functions,
  keyOf: ({ name, parameters }) => functionKey(name, parameters.length),
  offsetOf: ({ offset }) => offset,
  twice: ({ name }) => ['XQST0034', `${lexicalQName(name)}() is declared twice with one arity.`],
};

/** What a unit declares, and the public declarations of the namespaces that it imports, by their keys. */
function visible<Declared extends { readonly isPrivate: boolean }>(
  unit: Unit,
  units: readonly Unit[],
  kind: Kind<Declared>,
): Map<string, Declared> {
  const found = new Map<string, Declared>();
  const imported = units.filter(
    (other) => other !== unit && unit.settings.imports.some(({ uri }) => uri === other.uri),
  );
  for (const owner of [...imported, unit]) {
    for (const declared of kind.of(owner)) {
      if (declared.isPrivate && owner !== unit) continue;
      if (found.has(kind.keyOf(declared))) {
        const [code, message] = kind.twice(declared);
        owner.p.report(code, message, kind.offsetOf(declared));
      }
      found.set(kind.keyOf(declared), declared);
    }
  }
  return found;
}

function linkVariable(
  p: Parser,
  use: Reference & { kind: 'variable' },
  own: Map<string, GlobalVariable>,
  all: GlobalVariable[],
): void {
  const key = variableKey(use.name);
  if (!own.has(key)) {
    if (!p.options.variables?.has(key)) {
      const hidden = all.find((each) => each.key === key && use.name.uri !== '');
      const advice = hidden ? whyHidden(hidden) : `Bind it with "let", --var ${key}=VALUE, or the "variables" option.`;
      return p.report('XPST0008', `The variable $${lexicalQName(use.name)} is not bound. ${advice}`, use.offset);
    }
    const binding = p.newBinding(use.name, null, use.offset);
    own.set(key, { binding, key, external: true, value: null, isPrivate: true });
    all.push(own.get(key)!);
  }
  use.id = own.get(key)!.binding.id;
}

function whyHidden({ isPrivate }: { readonly isPrivate: boolean }): string {
  return isPrivate ? 'It is private to its module.' : 'Import its module here too.';
}

function functionKey(name: QName, arity: number): string {
  return `${variableKey(name)}#${arity}`;
}

function explainMissingFunction(
  { kind, name, call }: Exclude<Reference, { kind: 'variable' }>,
  own: readonly UserFunction[],
  all: readonly UserFunction[],
): string {
  const shown = `${lexicalQName(name)}()`;
  if (kind === 'external')
    return `The external function ${shown} is not given. Pass it in the option "functions", or give it a body.`;
  const hidden = all.find((each) => sameName(each.name, name) && each.parameters.length === call.args.length);
  if (hidden) return `${shown} cannot be called here. ${whyHidden(hidden)}`;
  const arities = own.filter((each) => sameName(each.name, name)).map(({ parameters }) => parameters.length);
  return explainUnknownFunction(name, call.args.length, arities);
}

/** The prefix of a host function's name means what it does in any of the parsers. */
function hostDefinition(name: QName, arity: number, parsers: readonly Parser[]): FunctionDefinition | undefined {
  for (const [key, call] of parsers[0].options.functions ?? []) {
    const { prefix, local } = splitName(key, 0);
    const hasUri = (p: Parser): boolean =>
      (prefix === '' ? p.functionNamespace : p.namespaces.resolve(prefix)) === name.uri;
    if (key !== `Q{${name.uri}}${name.local}` && !(local === name.local && parsers.some(hasUri))) continue;
    return {
      name: `Q{${name.uri}}${name.local}`,
      parameters: new Array<SequenceType>(arity).fill(ANY_SEQUENCE),
      returns: ANY_SEQUENCE,
      contextArgument: null,
      // Nothing says that it gives the same result twice.
      volatile: true,
      call,
      convertArgument: (argument) => argument,
    };
  }
  return undefined;
}
