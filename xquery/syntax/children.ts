/** The operands of any syntax node, for passes that treat most kinds alike. */
import type { AxisStep, Clause, ConstructorName, Expr } from './ast.js';

/** In the order of the query text. */
export function childrenOf(node: Expr | AxisStep): readonly (Expr | AxisStep)[] {
  switch (node.kind) {
    case 'literal':
    case 'variable':
    case 'context':
    case 'position':
    case 'last':
    case 'root':
      return [];
    case 'sequence':
      return node.items;
    case 'path':
      return [node.start, ...node.steps];
    case 'step':
      return node.predicates;
    case 'filter':
      return [node.base, ...node.predicates];
    case 'and':
    case 'or':
    case 'union':
      return node.operands;
    case 'simple-map':
    case 'intersect':
    case 'except':
    case 'range':
    case 'arithmetic':
    case 'value-comparison':
    case 'general-comparison':
    case 'node-comparison':
      return [node.left, node.right];
    case 'unary':
    case 'instance-of':
    case 'treat':
    case 'cast':
    case 'castable':
      return [node.operand];
    case 'call':
    case 'user-call':
    case 'function-lookup':
      return node.args;
    case 'dynamic-call':
      return [node.target, ...node.args.filter((arg) => arg !== null)];
    case 'inline-function':
      return [node.body];
    case 'function-reference':
      return [node.call];
    case 'if':
      return [node.condition, node.then, node.else];
    case 'flwor':
      return [...node.clauses.flatMap(operandsOfClause), node.result];
    case 'some':
    case 'every':
      return [node.source, node.condition];
    case 'switch':
      return [node.operand, ...node.cases.flatMap(({ values, result }) => [...values, result]), node.default];
    case 'typeswitch':
      return [node.operand, ...node.cases.map(({ result }) => result), node.default.result];
    case 'try':
      return [node.body, ...node.catches.map(({ result }) => result)];
    case 'map':
      return node.entries.flatMap(({ key, value }) => [key, value]);
    case 'square-array':
      return node.members;
    case 'lookup':
      return node.key ? [node.base, node.key] : [node.base];
    case 'curly-array':
    case 'document':
    case 'text':
    case 'comment':
      return [node.content];
    case 'element':
      return withName(node.name, node.content);
    case 'attribute':
      return withName(node.name, node.value);
    case 'processing-instruction':
      return [node.target, node.content];
    case 'namespace':
      return [node.prefix, node.uri];
  }
}

export function operandsOfClause(clause: Clause): readonly Expr[] {
  switch (clause.kind) {
    case 'for':
      return [clause.source];
    case 'let':
      return [clause.value];
    case 'window':
      return [clause.source, clause.start.condition, ...(clause.end ? [clause.end.condition] : [])];
    case 'where':
      return [clause.condition];
    case 'order-by':
      return clause.keys.map(({ value }) => value);
    case 'count':
    case 'group-by':
      return [];
  }
}

function withName(name: ConstructorName, parts: readonly Expr[]): readonly Expr[] {
  return name.kind === 'computed-name' ? [name.value, ...parts] : parts;
}
