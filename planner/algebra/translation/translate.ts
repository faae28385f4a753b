/** The canonical translation of a whole query: its context item, its prolog and its body. */
import { TwigError } from '../../../errors.js';
import type { SequenceType } from '../../../xquery/casting/sequence-type.js';
import { TRUE, type Item, type Sequence } from '../../../xquery/model/item.js';
import type { GlobalVariable, QueryModule } from '../../../xquery/syntax/module.js';
import { constant, converted, countOf } from '../build.js';
import { Facts } from '../facts.js';
import type { FunctionPlan, Plan, Program } from '../plan.js';
import type { Variables } from '../variables.js';
import { checked } from './control.js';
import { absentFocus, ExpressionTranslator, NO_FOCUS_IN_FUNCTION, type FocusPlans } from './expressions.js';
import { failure } from './scalars.js';
import type { LiftedFunctions, Translator } from './translator.js';

export interface Environment {
  readonly variables: ReadonlyMap<string, Sequence>;
  /** The context item, all stored documents, or nothing. */
  readonly context: Item | 'documents' | null;
}

const ONE_ITEM: SequenceType = { item: { kind: 'item' }, occurrence: '' };

export function translate(module: QueryModule, environment: Environment, variables: Variables): Program {
  const slots = new Map(module.variables.map(({ binding }, slot) => [binding.id, slot]));
  const facts = new Facts(null, module.xpath1);
  const lifted: LiftedFunctions = { functions: [], looksUpFunctions: false };
  const within = (focus: FocusPlans): Translator =>
    new ExpressionTranslator(module, variables, facts, lifted, slots, focus);

  const declared = module.contextItem;
  const contextSlot: Plan = { kind: 'global', at: 0, slot: module.variables.length };
  let item = givenContext(environment);
  if (declared?.value && (!declared.external || item === null)) {
    item = within(outerFocus(contextSlot)).translate(declared.value);
  } else if (declared && !declared.external) item = null;
  const noContext = absentFocus('name a document, or start from doc() or collection()');
  const outer = within(item ? outerFocus(declared ? contextSlot : item) : noContext);

  const globals = module.variables.map((global) => ({
    name: global.binding.name.local,
    value: checked(globalValue(global, environment, outer), global.binding),
  }));
  if (declared && item) {
    const check = { kind: 'check', at: 0, converts: false, code: 'XPTY0004', role: 'The context item' } as const;
    const value = [ONE_ITEM, ...declared.types].reduce((operand: Plan, type) => ({ ...check, operand, type }), item);
    globals.push({ name: '.', value });
  }

  const inFunction = within(absentFocus(NO_FOCUS_IN_FUNCTION));
  const functions = module.functions.map(({ name, parameters, returns, body, offset }): FunctionPlan => {
    const label = `${name.prefix || 'local'}:${name.local}`;
    for (const parameter of parameters) variables.names.set(parameter.id, parameter.name.local);
    return {
      name: label,
      parameters: parameters.map(({ id, type }) => ({ variable: id, type })),
      returns,
      body: converted(inFunction.translate(body), returns, `The result of ${label}()`, offset),
    };
  });
  const body = outer.translate(module.body);
  return { body, globals, functions: functions.concat(lifted.functions), looksUpFunctions: lifted.looksUpFunctions };
}

function givenContext({ context }: Environment): Plan | null {
  if (context === null) return null;
  return context === 'documents' ? { kind: 'documents', at: 0 } : constant([context], 0);
}

function outerFocus(item: Plan): FocusPlans {
  const one = (at: number): Plan => countOf(constant([TRUE], at));
  const root = (at: number): Plan => (item.kind === 'documents' ? item : { kind: 'root', at, input: item });
  return { item: () => item, position: one, size: one, root };
}

function globalValue(global: GlobalVariable, environment: Environment, translator: Translator): Plan {
  const { binding, key, external, value } = global;
  const given = external ? environment.variables.get(key) : undefined;
  if (given) return converted(constant(given, binding.offset), binding.type, `The value of $${key}`, binding.offset);
  if (value) return translator.translate(value);
  return failure(
    () => new TwigError('XPDY0002', `The external variable $${key} has no value. Give it one with --var.`),
    binding.offset,
  );
}
