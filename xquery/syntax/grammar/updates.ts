/** The expressions of XQuery Update. Each becomes the call of a function that a query cannot name. */
import type { FunctionDefinition } from '../../functions/definition.js';
import { xsInteger, type Sequence } from '../../model/item.js';
import type { XNode } from '../../model/node.js';
import { ANY_SEQUENCE } from '../../model/sequence-type.js';
import type { ConstructionContext } from '../../trees/construct.js';
import {
  deleteNodes,
  insertNodes,
  renameNode,
  replaceNode,
  replaceValue,
  type InsertPlace,
} from '../../update/expressions.js';
import { asItem, type Primitive } from '../../update/primitives.js';
import { copyNode, modifyCopies } from '../../update/transform.js';
import type { Binding, Clause, Expr } from '../ast.js';
import type { Parser } from '../parser.js';
import { MODIFY, UPDATING } from '../updating.js';
import { parseCommaList, parseSingle } from './expressions.js';
import { parseUntypedBinding } from './flwor.js';

type Evaluate = (args: readonly Sequence[], context: ConstructionContext) => Sequence;

/** Null if the next word is only a name. */
export function parseUpdate(p: Parser): Expr | null {
  const offset = p.skip();
  const word = p.word();
  if (word === 'copy') return p.peekAfterWord() === '$' ? parseTransform(p, offset) : null;
  const second = p.secondWord();
  const isUpdate =
    second === 'node' || (word === 'replace' ? second === 'value' : second === 'nodes' && word !== 'rename');
  if (!isUpdate) return null;
  p.passWord();
  p.passWord();
  if (second === 'value') for (const keyword of ['of', 'node']) p.expectWord(keyword);

  const update = (
    args: Expr[],
    evaluate: (args: readonly Sequence[], context: ConstructionContext) => Primitive[],
  ): Expr =>
    internalCall(p, `${UPDATING}${word}`, offset, args, (values, context) => evaluate(values, context).map(asItem));
  const first = parseSingle(p);
  if (word === 'delete') return update([first], ([targets]) => deleteNodes(targets));
  if (word === 'insert') {
    const place = parseInsertPlace(p);
    return update([first, parseSingle(p)], ([source, target], context) => insertNodes(source, place, target, context));
  }
  p.expectWord(word === 'rename' ? 'as' : 'with');
  const { resolve } = p.namespaces;
  return update([first, parseSingle(p)], ([target, operand], context) => {
    if (word === 'rename') return renameNode(target, operand, resolve);
    return second === 'value' ? replaceValue(target, operand) : replaceNode(target, operand, context);
  });
}

function parseInsertPlace(p: Parser): InsertPlace {
  const word = p.expectWord('into', 'as', 'before', 'after');
  if (word !== 'as') return word;
  const place = p.expectWord('first', 'last');
  p.expectWord('into');
  return place;
}

/**
 * Nodes never change, so the variables are bound twice: to the copies, and then to what the updates make of them.
 *
 *     copy $a := A modify U return R     →     let $a := copy(A) let $all := modify(U, $a) let $a := $all[1] return R
 */
function parseTransform(p: Parser, offset: number): Expr {
  const outer = p.scope;
  const letClause = (binding: Binding, value: Expr): Clause => ({
    kind: 'let',
    offset: binding.offset,
    binding,
    value,
  });
  const use = ({ id, name }: Binding): Expr => ({ kind: 'variable', offset, id, name });
  const bindings: Binding[] = [];
  p.passWord();
  const clauses = parseCommaList(p, () => {
    const binding = parseUntypedBinding(p);
    p.expect(':=');
    const copy = internalCall(p, 'copy', binding.offset, [parseSingle(p)], ([source], { copyMode }) => [
      copyNode(source, copyMode),
    ]);
    bindings.push(p.bind(binding));
    return letClause(binding, copy);
  });

  const at = p.skip();
  p.expectWord('modify');
  const modified = p.newBinding({ uri: '', local: 'modified', prefix: '' }, null, at);
  const modify: Evaluate = ([primitives, ...copies], { copyMode }) =>
    modifyCopies(copies.flat() as XNode[], primitives, copyMode);
  clauses.push(letClause(modified, internalCall(p, MODIFY, at, [parseSingle(p), ...bindings.map(use)], modify)));
  bindings.forEach(({ name }, index) => {
    const position: Expr = { kind: 'literal', offset, value: xsInteger(index + 1) };
    clauses.push(
      letClause(p.bind(p.newBinding(name, null, offset)), {
        kind: 'filter',
        offset,
        base: use(modified),
        predicates: [position],
      }),
    );
  });
  p.expectWord('return');
  const result = parseSingle(p);
  p.scope = outer;
  return { kind: 'flwor', offset, clauses, result };
}

function internalCall(p: Parser, name: string, offset: number, args: readonly Expr[], evaluate: Evaluate): Expr {
  const context = { copyMode: p.copyMode, baseUri: p.baseUri };
  const definition: FunctionDefinition = {
    name,
    parameters: args.map(() => ANY_SEQUENCE),
    returns: ANY_SEQUENCE,
    contextArgument: null,
    volatile: true,
    call: (values) => evaluate(values, context),
    convertArgument: (argument) => argument,
  };
  p.hasUpdates = true;
  return { kind: 'call', offset, definition, args };
}
