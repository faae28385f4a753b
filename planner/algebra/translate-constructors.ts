/** Node constructors. Those with a static name are operators of their own, which XMLize can print without a tree. */
import { EMPTY } from '../../xquery/model/item.js';
import type { Constructor, Expr } from '../../xquery/syntax/ast.js';
import {
  constructAttribute,
  constructComment,
  constructDocument,
  constructElement,
  constructNamespace,
  constructProcessingInstruction,
  constructText,
} from '../../xquery/trees/construct.js';
import { computedName } from '../../xquery/trees/names.js';
import { CONTENT_NODES, FOREIGN, TAG_NODES } from './facts.js';
import type { Plan, Scalar } from './plan.js';
import type { Translator } from './translate.js';

/** Whether nothing else can hold the nodes of a content part, so that the element may adopt them. */
export function isFresh(part: Plan): boolean {
  return part.kind === 'element' || part.kind === 'attribute' || (part.kind === 'scalar' && part.constructs);
}

export function translateConstructor(expr: Constructor, translator: Translator): Plan {
  const { module } = translator;
  const at = expr.offset;
  const all = (operands: readonly Expr[]): Plan[] => operands.map((operand) => translator.translate(operand));
  const make = (nodes: number, inputs: readonly Plan[], apply: Scalar): Plan => ({
    kind: 'scalar',
    at,
    inputs,
    name: `construct ${expr.kind}`,
    yields: nodes | FOREIGN,
    constructs: true,
    apply,
  });
  switch (expr.kind) {
    case 'element': {
      const { name, declarations } = expr;
      const inputs = all(expr.content);
      if (name.kind === 'static-name')
        return { kind: 'element', at, inputs, name: name.name, declarations, printed: false, streamed: false };
      const fresh = inputs.map(isFresh);
      return make(CONTENT_NODES, [translator.translate(name.value), ...inputs], ([value, ...parts]) => [
        constructElement(computedName(value, 'element', name.namespaces), declarations, parts, module, fresh),
      ]);
    }
    case 'attribute': {
      const { name } = expr;
      if (name.kind === 'static-name') return { kind: 'attribute', at, inputs: all(expr.value), name: name.name };
      return make(TAG_NODES, all([name.value, ...expr.value]), ([value, ...parts]) => [
        constructAttribute(computedName(value, 'attribute', name.namespaces), parts),
      ]);
    }
    case 'document':
      return make(CONTENT_NODES, all([expr.content]), ([content]) => [constructDocument(content, module)]);
    case 'text':
      return make(CONTENT_NODES, all([expr.content]), ([content]) => {
        const node = constructText(content);
        return node ? [node] : EMPTY;
      });
    case 'comment':
      return make(CONTENT_NODES, all([expr.content]), ([content]) => [constructComment(content)]);
    case 'processing-instruction':
      return make(CONTENT_NODES, all([expr.target, expr.content]), ([target, content]) => [
        constructProcessingInstruction(target, content),
      ]);
    case 'namespace':
      return make(TAG_NODES, all([expr.prefix, expr.uri]), ([prefix, uri]) => [constructNamespace(prefix, uri)]);
  }
}
