/** The second part of the prolog: variables, functions, options and the context item. */
import type { QName } from '../../../xml/handler.js';
import type { OutputDeclarations } from '../../serialize/parameters.js';
import { lexicalQName } from '../../types/lexical.js';
import type { Binding, Expr } from '../ast.js';
import { isVisibility, parseAnnotations } from '../grammar/annotations.js';
import { isReservedFunctionName } from '../grammar/calls.js';
import { parseEnclosed, parseSingle } from '../grammar/expressions.js';
import { parseParameters } from '../grammar/inline-functions.js';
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

  return (
    p.peekAfterWord() === '%' || ['variable', 'function', 'option', 'context', 'updating'].includes(p.secondWord())
  );
}

/** `library` is the namespace of a library module. */
export function parseDeclarations(p: Parser, library: string | null = null): Declarations {
  const declared: Declarations = { variables: [], functions: [], contextItem: null, output: {} };
  while (atDeclaration(p)) {
    const offset = p.position;
    p.passWord();
    if (p.takeWord('option')) {
      parseOption(p, library === null ? declared.output : null);
    } else if (p.takeWord('context')) {
      if (declared.contextItem) p.report('XQST0099', 'The context item is declared twice.', offset);
      declared.contextItem = parseContextItem(p);
      if (library !== null && declared.contextItem.value)
        p.report('XQST0113', 'A library module cannot give the context item a value.', offset);
    } else {
      const annotations = parseAnnotations(p);
      const visibilities = annotations.filter(isVisibility).length;
      const isPrivate = annotations.includes('private');
      const updating = p.takeWord('updating') || annotations.includes('updating');
      const isVariable = (updating ? p.expectWord('function') : p.expectWord('variable', 'function')) === 'variable';
      p.hasUpdates ||= updating;
      if (visibilities > 1) p.report(isVariable ? 'XQST0116' : 'XQST0106', 'Give %public or %private once.', offset);
      if (isVariable) declared.variables.push({ ...parseGlobalVariable(p), isPrivate });
      else declared.functions.push({ ...parseFunction(p), isPrivate, updating });
      const { name } = isVariable ? declared.variables.at(-1)!.binding : declared.functions.at(-1)!;
      if (library !== null && name.uri !== library) {
        p.report('XQST0048', `${lexicalQName(name)} must be in the namespace of its module, "${library}".`, offset);
      }
    }
    p.expect(';', 'an operator or ";"');
  }
  if (atSetter(p) || atImport(p)) {
    throw p.syntaxError('Namespaces and settings must come before variables, functions and options. Move this up.');
  }
  return declared;
}

function callOfHost(p: Parser, name: QName, parameters: readonly Binding[], offset: number): Expr {
  const args = parameters.map((parameter): Expr => ({
    kind: 'variable',
    offset,
    id: parameter.id,
    name: parameter.name,
  }));
  const call = { kind: 'user-call', offset, index: -1, args } as const;
  p.references.push({ kind: 'external', name, call });
  return call;
}

function parseInitializer(p: Parser): { external: boolean; value: Expr | null } {
  const external = p.takeWord('external');
  if (external && !p.at(':=')) return { external, value: null };
  p.expect(':=', '":=" or "external"');
  return { external, value: parseSingle(p) };
}

function parseContextItem(p: Parser): ContextItemDeclaration {
  p.expectWord('item');
  const types = p.takeWord('as') ? [{ item: parseItemType(p), occurrence: '' } as const] : [];
  return { types, ...parseInitializer(p) };
}

function parseGlobalVariable(p: Parser): Omit<GlobalVariable, 'isPrivate'> {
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

function parseFunction(p: Parser): Omit<UserFunction, 'isPrivate'> {
  const offset = p.skip();
  if (isReservedFunctionName(p.word())) throw p.syntaxError(`"${p.word()}" is a keyword, and cannot name a function.`);
  const name = parseName(p, 'function', 'the name of a function');
  const advice = `Call it local:${name.local}.`;
  if (name.uri === '') p.report('XQST0060', `A function needs a namespace. ${advice}`, offset);
  if (isReservedNamespace(name.uri)) p.report('XQST0045', `The function's namespace is reserved. ${advice}`, offset);
  const parameters = parseParameters(p);
  const returns = parseTypeDeclaration(p);
  const body = p.takeWord('external') ? callOfHost(p, name, parameters, offset) : parseEnclosed(p);
  p.scope = null;
  return { name, parameters, returns, body, offset };
}
