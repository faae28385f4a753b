/** Node constructors. Elements and attributes are operators of their own, which can be printed without a tree. */
import { EMPTY } from '../../../xquery/model/item.js';
import type { Constructor, ConstructorName, Expr } from '../../../xquery/syntax/ast.js';
import { moduleAt } from '../../../xquery/syntax/module.js';
import {
  constructComment,
  constructDocument,
  constructNamespace,
  constructProcessingInstruction,
  constructText,
} from '../../../xquery/trees/construct.js';
import type { NameOfNode, Plan, Scalar } from '../plan.js';
import { CONTENT_NODES, FOREIGN, TAG_NODES } from '../yields.js';
import type { Translator } from './translator.js';

export function translateConstructor(expr: Constructor, translator: Translator): Plan {
  const at = expr.offset;
  const all = (operands: readonly Expr[]): Plan[] => operands.map((operand) => translator.translate(operand));
  const nameOf = (name: ConstructorName): NameOfNode<Plan> =>
    name.kind === 'static-name'
      ? { kind: 'static', name: name.name }
      : { kind: 'computed', value: translator.translate(name.value), namespaces: name.namespaces };
  const make = (nodes: number, operands: readonly Expr[], apply: Scalar): Plan => ({
    kind: 'scalar',
    at,
    name: `construct ${expr.kind}`,
    args: all(operands),
    apply,
    yields: nodes | FOREIGN,
    constructs: true,
  });
  switch (expr.kind) {
    case 'element': {
      const { declarations } = expr;
      return { kind: 'element', at, name: nameOf(expr.name), declarations, content: all(expr.content), printed: false };
    }
    case 'attribute':
      return { kind: 'attribute', at, name: nameOf(expr.name), parts: all(expr.value) };
    case 'document':
      return make(CONTENT_NODES, [expr.content], ([content]) => [
        constructDocument(content, moduleAt(translator.module, at)),
      ]);
    case 'text':
      return make(CONTENT_NODES, [expr.content], ([content]) => {
        const node = constructText(content);
        return node ? [node] : EMPTY;
      });
    case 'comment':
      return make(CONTENT_NODES, [expr.content], ([content]) => [constructComment(content)]);
    case 'processing-instruction':
      return make(CONTENT_NODES, [expr.target, expr.content], ([target, content]) => [
        constructProcessingInstruction(target, content),
      ]);
    case 'namespace':
      return make(TAG_NODES, [expr.prefix, expr.uri], ([prefix, uri]) => [constructNamespace(prefix, uri)]);
  }
}
