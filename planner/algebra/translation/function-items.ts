/**
 * Function items, by lambda lifting. The body of an inline function or a reference becomes a function of the program,
 * and the variables that it takes from around it become further parameters. So it is planned like a declared function.
 */
import type { QName } from '../../../xml/handler.js';
import { findFunction, FUNCTION_LOOKUP } from '../../../xquery/functions/function-lookup.js';
import { FN_NAMESPACE } from '../../../xquery/functions/registry.js';
import type { XFunction } from '../../../xquery/model/function.js';
import { ANY_SEQUENCE, atomicSequenceType, type FunctionType } from '../../../xquery/model/sequence-type.js';
import type { Binding, Expr, ExprOf } from '../../../xquery/syntax/ast.js';
import { moduleAt, type UserFunction } from '../../../xquery/syntax/module.js';
import { XS_ANY_ATOMIC, XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import { lexicalQName } from '../../../xquery/types/lexical.js';
import { converted, scalar, variable } from '../build.js';
import type { FunctionPlan, Plan, PlanOf } from '../plan.js';
import { substitute } from '../variables.js';
import { MAPS_AND_ARRAYS } from '../yields.js';
import type { Translator } from './translator.js';

type FunctionExpr = ExprOf<'inline-function' | 'function-reference' | 'function-lookup' | 'dynamic-call'>;

const OF_COUNTER: FunctionType = { parameters: [], returns: atomicSequenceType(XS_INTEGER) };

export function translateFunctionItem(expr: FunctionExpr, translator: Translator): Plan {
  const at = expr.offset;
  switch (expr.kind) {
    case 'inline-function': {
      const body = converted(
        translator.translateWithoutFocus(expr.body),
        expr.returns,
        'The result of the function',
        at,
      );
      return lift({ at, name: null, signature: declaredSignature(expr) }, expr.parameters, body, translator);
    }
    case 'function-reference': {
      const { name, parameters, call } = expr;
      if (call.kind === 'user-call') return declaredClosure(call.index, at, translator);
      return lift({ at, name, signature: builtInSignature(expr) }, parameters, translator.translate(call), translator);
    }
    case 'function-lookup':
      return translateLookup(expr, translator);
    case 'dynamic-call': {
      const target = translator.translate(expr.target);
      const args = expr.args.flatMap((arg) => (arg ? [translator.translate(arg)] : []));
      if (args.length === expr.args.length) return { kind: 'dynamic-call', at, target, args };
      return { kind: 'partial', at, target, fixed: args, isOpen: expr.args.map((arg) => arg === null) };
    }
  }
}

function declaredSignature({ parameters, returns }: Pick<UserFunction, 'parameters' | 'returns'>): FunctionType {
  return { parameters: parameters.map(({ type }) => type ?? ANY_SEQUENCE), returns: returns ?? ANY_SEQUENCE };
}

function builtInSignature({ call, parameters }: ExprOf<'function-reference'>): FunctionType {
  if (call.kind === 'function-lookup') return FUNCTION_LOOKUP;
  if (call.kind === 'cast') {
    return { parameters: [atomicSequenceType(XS_ANY_ATOMIC, '?')], returns: atomicSequenceType(call.type, '?') };
  }
  if (call.kind !== 'call') return OF_COUNTER;
  return { parameters: call.definition.parameters.slice(0, parameters.length), returns: call.definition.returns };
}

function declaredClosure(index: number, at: number, { module }: Translator): Plan {
  const declared = module.functions[index];
  return { kind: 'closure', at, index, name: declared.name, signature: declaredSignature(declared), captured: [] };
}

function lift(
  head: Pick<PlanOf<'closure'>, 'at' | 'name' | 'signature'>,
  bindings: readonly Binding[],
  body: Plan,
  { module, variables, facts, lifted }: Translator,
): Plan {
  const parameters: FunctionPlan['parameters'][number][] = bindings.map(({ id, type }) => ({ variable: id, type }));
  for (const { id, name } of bindings) variables.names.set(id, name.local);
  const outer = facts.free.of(body).filter((id) => !bindings.some((binding) => binding.id === id));
  for (const id of outer) {
    const own = variables.create(variables.names.get(id));
    parameters.push({ variable: own, type: null, isCaptured: true });
    body = substitute(body, id, variable(own, head.at));
  }
  const name = `${head.name ? lexicalQName(head.name) : 'function'}#${bindings.length}`;
  const index = module.functions.length + lifted.functions.push({ name, parameters, returns: null, body }) - 1;
  return { kind: 'closure', ...head, index, captured: outer.map((id) => variable(id, head.at)) };
}

/** The focus goes to the lookup as functions, so that its absence is an error only for a function that needs it. */
function translateLookup({ args, offset }: ExprOf<'function-lookup'>, translator: Translator): Plan {
  const at = offset;
  translator.lifted.looksUpFunctions = true;
  const ofFocus = (name: QName | null, body: Expr): Plan =>
    lift({ at, name, signature: OF_COUNTER }, [], translator.translate(body), translator);
  const counters = (['position', 'last'] as const).map((kind) =>
    ofFocus({ uri: FN_NAMESPACE, local: kind, prefix: 'fn' }, { kind, offset }),
  );
  const declared = moduleAt(translator.module, at).visibleFunctions.map((index) =>
    declaredClosure(index, at, translator),
  );
  const operands: Plan[] = [
    ...args.map((arg, i) =>
      converted(translator.translate(arg), FUNCTION_LOOKUP.parameters[i], `Argument ${i + 1} of function-lookup()`, at),
    ),
    { kind: 'sequence', at, items: [...counters, ...declared] },
    ofFocus(null, { kind: 'context', offset, implicit: true }),
  ];
  return scalar('function-lookup', MAPS_AND_ARRAYS, at, operands, (values, context) =>
    findFunction(values, { named: values[2] as XFunction[], contextItem: values[3][0] as XFunction, context }),
  );
}
