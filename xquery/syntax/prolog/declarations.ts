/** The second part of the prolog: variables, functions, options and the context item. */
import type { OutputDeclarations } from '../../serialize/parameters.js';
import { lexicalQName } from '../../types/lexical.js';
import type { Expr } from '../ast.js';
import { isVisibility, parseAnnotations } from '../grammar/annotations.js';
import { isReservedFunctionName } from '../grammar/calls.js';
import { parseEnclosed, parseSingle, refuseUpdate } from '../grammar/expressions.js';
import { parseParameters } from '../grammar/inline-functions.js';
import { emptySequence } from '../grammar/literals.js';
import { parseBinding, parseItemType, parseTypeDeclaration } from '../grammar/types.js';
import type { ContextItemDeclaration, GlobalVariable, UserFunction } from '../module.js';
import { parseName, variableKey } from '../names.js';
import { isReservedNamespace } from '../namespaces.js';
import { sameName, type Parser } from '../parser.js';
import { parseOption } from './options.js';
import { atImport, atSetter } from './settings.js';

export interface Declarations {
  readonly variables: GlobalVariable[];
  readonly functions: UserFunction[];
  contextItem: ContextItemDeclaration | null;
  readonly output: OutputDeclarations;
}

function atDeclaration(p: Parser): boolean {
  if (p.word() !== 'declare') return false;
  if (['updating', 'revalidation'].includes(p.secondWord())) refuseUpdate(p);
  return p.peekAfterWord() === '%' || ['variable', 'function', 'option', 'context'].includes(p.secondWord());
}

export function parseDeclarations(p: Parser): Declarations {
  const declared: Declarations = { variables: [], functions: [], contextItem: null, output: {} };
  while (atDeclaration(p)) {
    const offset = p.position;
    p.passWord();
    if (p.takeWord('option')) {
      parseOption(p, declared.output);
    } else if (p.takeWord('context')) {
      if (declared.contextItem) p.report('XQST0099', 'The context item is declared twice.', offset);
      declared.contextItem = parseContextItem(p);
    } else {
      const visibilities = parseAnnotations(p).filter(isVisibility).length;
      const isVariable = p.expectWord('variable', 'function') === 'variable';
      if (visibilities > 1) p.report(isVariable ? 'XQST0116' : 'XQST0106', 'Give %public or %private once.', offset);
      if (isVariable) declared.variables.push(parseGlobalVariable(p));
      else declared.functions.push(parseFunction(p));
    }
    p.expect(';', 'an operator or ";"');
  }
  if (atSetter(p) || atImport(p)) {
    throw p.syntaxError('Namespaces and settings must come before variables, functions and options. Move this up.');
  }
  return declared;
}

function parseInitializer(p: Parser): { external: boolean; value: Expr | null } {
  const external = p.takeWord('external');
  if (external && !p.at(':=')) return { external, value: null };
  p.expect(':=', '":=" or "external"');
  return { external, value: parseSingle(p) };
}

function parseContextItem(p: Parser): ContextItemDeclaration {
  p.expectWord('item');
  const type = p.takeWord('as') ? ({ item: parseItemType(p), occurrence: '' } as const) : null;
  return { type, ...parseInitializer(p) };
}

function parseGlobalVariable(p: Parser): GlobalVariable {
  const binding = parseBinding(p);
  const referenceCount = p.references.length;
  const initializer = parseInitializer(p);
  for (const use of p.references.slice(referenceCount)) {
    if (use.kind === 'variable' && sameName(use.name, binding.name)) {
      p.report('XPST0008', `$${lexicalQName(use.name)} cannot be used in its own value.`, use.offset);
    }
  }
  return { binding, key: variableKey(binding.name), ...initializer };
}

function parseFunction(p: Parser): UserFunction {
  const offset = p.skip();
  if (isReservedFunctionName(p.word())) throw p.syntaxError(`"${p.word()}" is a keyword, and cannot name a function.`);
  const name = parseName(p, 'function', 'the name of a function');
  const advice = `Call it local:${name.local}.`;
  if (name.uri === '') p.report('XQST0060', `A function needs a namespace. ${advice}`, offset);
  if (isReservedNamespace(name.uri)) p.report('XQST0045', `The function's namespace is reserved. ${advice}`, offset);
  const parameters = parseParameters(p);
  const returns = parseTypeDeclaration(p);
  const external = p.takeWord('external');
  if (external) p.report('XPST0017', 'External functions are not supported. Give the function a body.', offset);
  const body = external ? emptySequence(offset) : parseEnclosed(p);
  p.scope = null;
  return { name, parameters, returns, body, offset };
}
