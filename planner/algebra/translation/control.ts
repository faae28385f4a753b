/** FLWOR expressions and conditionals. Quantifiers become FLWORs, and both kinds of switch become `if`. */
import { TwigError } from '../../../errors.js';
import { deepEqual } from '../../../xquery/functions/deep-equal.js';
import { atomize, TRUE, xsBoolean, type Sequence } from '../../../xquery/model/item.js';
import type { Binding, ExprOf, Rebinding } from '../../../xquery/syntax/ast.js';
import type { Clause as WrittenClause } from '../../../xquery/syntax/ast.js';
import { constant, exists, flwor, letClause, not, scalar, variable, whereClause } from '../build.js';
import { NO_VARIABLE, type Clause, type Plan, type Rebound, type WindowEdge } from '../plan.js';
import { ATOMICS, BOOLEANS } from '../yields.js';
import type { Translator } from './translator.js';

type Control = ExprOf<'if' | 'flwor' | 'some' | 'every' | 'switch' | 'typeswitch' | 'try'>;

/** Checks a value against the type that its variable declares. */
export function checked(operand: Plan, { type, name, offset }: Binding): Plan {
  if (!type) return operand;
  const role = `The value of $${name.local}`;
  return { kind: 'check', at: offset, operand, type, converts: false, code: 'XPTY0004', role };
}

export function translateControl(expr: Control, translator: Translator): Plan {
  const at = expr.offset;
  switch (expr.kind) {
    case 'if': {
      const branch = {
        condition: translator.translateCondition(expr.condition),
        result: translator.translate(expr.then),
      };
      return { kind: 'if', at, branches: [branch], otherwise: translator.translate(expr.else) };
    }
    case 'flwor': {
      const clauses = expr.clauses.flatMap((clause) => translateClause(clause, translator));
      return flwor(clauses, translator.translate(expr.result));
    }
    case 'some':
    case 'every': {
      const { binding, source } = expr;
      const written = { kind: 'for', offset: at, binding, position: null, allowingEmpty: false, source } as const;
      const loop = translateClause(written, translator);
      const condition = translator.translateCondition(expr.condition);
      const where = whereClause(expr.kind === 'some' ? condition : not(condition));
      const found = exists(flwor([...loop, where], constant([TRUE], at)));
      return expr.kind === 'some' ? found : not(found);
    }
    case 'switch':
      return translateSwitch(expr, translator);
    case 'typeswitch':
      return translateTypeswitch(expr, translator);
    case 'try': {
      const body = translator.translate(expr.body);
      const catches = expr.catches.map((clause) => ({ ...clause, result: translator.translate(clause.result) }));
      return { kind: 'try', at, body, catches };
    }
  }
}

function translateSwitch(expr: ExprOf<'switch'>, translator: Translator): Plan {
  const at = expr.offset;
  const key = translator.variables.create();
  const operand = scalar('switch', ATOMICS, at, [translator.translate(expr.operand)], ([value]) => switchKey(value));
  const branches = expr.cases.map(({ values, result }) => {
    const operands = values.map((value) => sameCase(variable(key, at), translator.translate(value)));
    const condition: Plan = operands.length === 1 ? operands[0] : { kind: 'connective', at, operator: 'or', operands };
    return { condition, result: translator.translate(result) };
  });
  return flwor([letClause(key, operand)], { kind: 'if', at, branches, otherwise: translator.translate(expr.default) });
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

function translateTypeswitch(expr: ExprOf<'typeswitch'>, translator: Translator): Plan {
  const at = expr.offset;
  const id = translator.variables.create();
  const operand = variable(id, at);
  const resultOf = ({ binding, result }: ExprOf<'typeswitch'>['default']): Plan =>
    flwor(binding ? [letClause(binding.id, operand)] : [], translator.translate(result));
  const branches = expr.cases.map((each) => ({
    condition: { kind: 'instance-of', at, operand, types: each.types } as const,
    result: resultOf(each),
  }));
  const choice: Plan = { kind: 'if', at, branches, otherwise: resultOf(expr.default) };
  return flwor([letClause(id, translator.translate(expr.operand))], choice);
}

function translateClause(clause: WrittenClause, translator: Translator): Clause[] {
  const at = clause.offset;
  const named = ({ id, name }: Binding): number => {
    translator.variables.names.set(id, name.local);
    return id;
  };
  switch (clause.kind) {
    case 'for': {
      const { binding, allowingEmpty } = clause;
      const position = clause.position ? named(clause.position) : NO_VARIABLE;
      const source = translator.translate(clause.source);
      return [{ kind: 'for', at, variable: named(binding), position, allowingEmpty, source }, ...typeCheck(binding)];
    }
    case 'let':
      return [letClause(named(clause.binding), checked(translator.translate(clause.value), clause.binding))];
    case 'window': {
      const { binding, sliding, onlyEnd } = clause;
      const edgeOf = ({ bindings, condition }: typeof clause.start): WindowEdge<Plan> => ({
        variables: bindings.map((each) => (each ? named(each) : NO_VARIABLE)),
        condition: translator.translateCondition(condition),
      });
      const source = translator.translate(clause.source);
      const [start, end] = [edgeOf(clause.start), clause.end && edgeOf(clause.end)];
      return [
        { kind: 'window', at, variable: named(binding), sliding, source, start, end, onlyEnd },
        ...typeCheck(binding),
      ];
    }
    case 'where':
      return [whereClause(translator.translateCondition(clause.condition))];
    case 'count':
      return [{ kind: 'number', at, variable: named(clause.binding) }];
    case 'order-by': {
      const keys = clause.keys.map((key) => ({ ...key, value: translator.translate(key.value) }));
      return [{ kind: 'order-by', at, keys, limit: Infinity }];
    }
    case 'group-by': {
      const rebound = ({ from, to }: Rebinding): Rebound<Plan> => ({ variable: named(to), value: variable(from, at) });
      const keys = clause.keys.map((key) => ({ ...rebound(key), collation: key.collation }));
      return [{ kind: 'group-by', at, keys, collected: clause.rebound.map(rebound) }];
    }
  }
}

/** A condition that is true unless it fails, so that the check runs even if the variable is never used. */
function typeCheck(binding: Binding): Clause[] {
  if (!binding.type) return [];
  const at = binding.offset;
  return [whereClause(scalar('checked', BOOLEANS, at, [checked(variable(binding.id, at), binding)], () => [TRUE]))];
}
