/** FLWOR expressions and conditionals. Quantifiers become FLWORs, and both kinds of switch become `if`. */
import { TwigError } from '../../errors.js';
import { deepEqual } from '../../xquery/functions/deep-equal.js';
import { atomize, TRUE, xsBoolean, type Sequence } from '../../xquery/model/item.js';
import type { Binding, Clause, ExprOf } from '../../xquery/syntax/ast.js';
import { matchesType } from '../../xquery/types/sequence-type.js';
import { ATOMICS, BOOLEANS } from './facts.js';
import { constant, exists, NO_VARIABLE, operator, variable, type Plan } from './plan.js';
import { scalar } from './translate-scalars.js';
import type { Translator } from './translate.js';

type Control = ExprOf<'if' | 'flwor' | 'some' | 'every' | 'switch' | 'typeswitch' | 'try'>;

/** Checks a value against the type that its variable declares. */
export function checked(value: Plan, { type, name, offset }: Binding): Plan {
  if (!type) return value;
  return {
    kind: 'check',
    at: offset,
    inputs: [value],
    type,
    converts: false,
    code: 'XPTY0004',
    role: `The value of $${name.local}`,
  };
}

function letClause(id: number, value: Plan): Plan {
  return { kind: 'let', at: value.at, inputs: [value], variable: id };
}

export function translateControl(expr: Control, translator: Translator, condition: (plan: Plan) => Plan): Plan {
  const at = expr.offset;
  const translate = translator.translate.bind(translator);
  switch (expr.kind) {
    case 'if':
      return operator('if', at, [condition(translate(expr.condition)), translate(expr.then), translate(expr.else)]);
    case 'flwor':
      return operator('flwor', at, [
        ...expr.clauses.flatMap((clause) => translateClause(clause, translator, condition)),
        translate(expr.result),
      ]);
    case 'some':
    case 'every': {
      const { binding, source } = expr;
      const loop = translateClause(
        { kind: 'for', offset: at, binding, position: null, allowingEmpty: false, source },
        translator,
        condition,
      );
      const test = condition(translate(expr.condition));
      const where = operator('where', at, [expr.kind === 'some' ? test : operator('not', at, [test])]);
      const found = exists(operator('flwor', at, [...loop, where, constant([TRUE], at)]), at);
      return expr.kind === 'some' ? found : operator('not', at, [found]);
    }
    case 'switch': {
      const key = translator.variables.create();
      const branches = expr.cases.flatMap(({ values, result }) => [
        operator(
          'or',
          at,
          values.map((value) => sameCase(variable(key, at), translate(value))),
        ),
        translate(result),
      ]);
      const operand = scalar('switch', ATOMICS, at, [translate(expr.operand)], ([value]) => switchKey(value));
      return operator('flwor', at, [
        letClause(key, operand),
        operator('if', at, [...branches, translate(expr.default)]),
      ]);
    }
    case 'typeswitch': {
      const value = variable(translator.variables.create(), at) as Plan & { id: number };
      const bound = ({ binding, result }: ExprOf<'typeswitch'>['default']): Plan =>
        binding ? operator('flwor', at, [letClause(binding.id, value), translate(result)]) : translate(result);
      const branches = expr.cases.flatMap((each) => [
        scalar('instance of', BOOLEANS, at, [value], ([items]) => [
          xsBoolean(each.types.some((type) => matchesType(items, type))),
        ]),
        bound(each),
      ]);
      return operator('flwor', at, [
        letClause(value.id, translate(expr.operand)),
        operator('if', at, [...branches, bound(expr.default)]),
      ]);
    }
    case 'try':
      return {
        kind: 'try',
        at,
        inputs: [expr.body, ...expr.catches.map(({ result }) => result)].map(translate),
        catches: expr.catches,
      };
  }
}

function switchKey(value: Sequence): Sequence {
  const key = atomize(value);
  if (key.length > 1) throw new TwigError('XPTY0004', `A switch compares single values, but there are ${key.length}.`);
  return key;
}

function sameCase(key: Plan, value: Plan): Plan {
  return scalar('case', BOOLEANS, value.at, [key, value], ([left, right], context) => [
    xsBoolean(deepEqual(left, switchKey(right), context.defaultCollation, context.implicitTimezone)),
  ]);
}

function translateClause(clause: Clause, translator: Translator, condition: (plan: Plan) => Plan): Plan[] {
  const at = clause.offset;
  switch (clause.kind) {
    case 'for': {
      const { binding, allowingEmpty } = clause;
      const position = clause.position?.id ?? NO_VARIABLE;
      translator.variables.names.set(binding.id, binding.name.local);
      const loop: Plan = {
        kind: 'for',
        at,
        inputs: [translator.translate(clause.source)],
        variable: binding.id,
        position,
        allowingEmpty,
      };
      return [loop, ...typeCheck(binding)];
    }
    case 'let':
      translator.variables.names.set(clause.binding.id, clause.binding.name.local);
      return [letClause(clause.binding.id, checked(translator.translate(clause.value), clause.binding))];
    case 'where':
      return [operator('where', at, [condition(translator.translate(clause.condition))])];
    case 'count':
      return [{ kind: 'number', at, inputs: [], variable: clause.binding.id }];
    case 'order-by':
      return [
        {
          kind: 'order-by',
          at,
          inputs: clause.keys.map(({ value }) => translator.translate(value)),
          keys: clause.keys,
          limit: Infinity,
        },
      ];
    case 'group-by': {
      const all = [...clause.keys, ...clause.rebound];
      const collations = clause.keys.map(({ collation }) => collation);
      return [
        {
          kind: 'group-by',
          at,
          inputs: all.map(({ from }) => variable(from, at)),
          collations,
          variables: all.map(({ to }) => to.id),
        },
      ];
    }
  }
}

/** A condition that is true unless it fails, so that the check runs even if the variable is never used. */
function typeCheck(binding: Binding): Plan[] {
  if (!binding.type) return [];
  const at = binding.offset;
  return [
    operator('where', at, [
      scalar('checked', BOOLEANS, at, [checked(variable(binding.id, at), binding)], () => [TRUE]),
    ]),
  ];
}
