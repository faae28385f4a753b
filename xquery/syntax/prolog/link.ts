/** Connects each use of a prolog variable or function to its declaration, once the whole query is read. */
import type { QName } from '../../../xml/handler.js';
import { lexicalQName } from '../../types/lexical.js';
import { explainUnknownFunction } from '../grammar/calls.js';
import type { Declarations } from './declarations.js';
import type { GlobalVariable, UserFunction } from '../module.js';
import { variableKey } from '../names.js';
import { sameName, type Parser } from '../parser.js';

/** Adds to `variables` those that only the caller supplies. */
export function link(p: Parser, { variables, functions }: Declarations): void {
  linkVariables(p, variables);
  linkFunctions(p, functions);
}

function linkVariables(p: Parser, variables: GlobalVariable[]): void {
  const ids = new Map<string, number>();
  for (const { key, binding } of variables) {
    if (ids.has(key)) p.report('XQST0049', `$${lexicalQName(binding.name)} is declared twice.`, binding.offset);
    ids.set(key, binding.id);
  }
  for (const use of p.references) {
    if (use.kind !== 'variable') continue;
    const key = variableKey(use.name);
    if (!ids.has(key)) {
      if (!p.options.variables?.has(key)) {
        const advice = `Bind it with "let", --var ${key}=VALUE, or the "variables" option.`;
        return p.report('XPST0008', `The variable $${lexicalQName(use.name)} is not bound. ${advice}`, use.offset);
      }
      const binding = p.newBinding(use.name, null, use.offset);
      variables.push({ binding, key, external: true, value: null });
      ids.set(key, binding.id);
    }
    use.id = ids.get(key)!;
  }
}

function functionKey(name: QName, arity: number): string {
  return `${variableKey(name)}#${arity}`;
}

function linkFunctions(p: Parser, functions: readonly UserFunction[]): void {
  const indexes = new Map<string, number>();
  functions.forEach(({ name, parameters, offset }, index) => {
    const key = functionKey(name, parameters.length);
    if (indexes.has(key)) p.report('XQST0034', `${lexicalQName(name)}() is declared twice with one arity.`, offset);
    indexes.set(key, index);
  });
  for (const use of p.references) {
    if (use.kind !== 'function') continue;
    const { name, call } = use;
    const index = indexes.get(functionKey(name, call.args.length));
    if (index === undefined) {
      const arities = functions.filter((each) => sameName(each.name, name)).map(({ parameters }) => parameters.length);
      return p.report('XPST0017', explainUnknownFunction(name, call.args.length, arities), call.offset);
    }
    call.index = index;
  }
}
