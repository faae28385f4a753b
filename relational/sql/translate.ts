/**
 * XPath as SQL over the tables of `node-layout.ts`. Each step and each predicate is one named subquery, which is
 * evaluated once for all its contexts, so no subquery is correlated and nesting costs no exponential time.
 *
 * A subquery has the columns `ctx` and `pre`: the node `pre` is reached from the context `ctx`. Positions count within
 * one `ctx`. Where only the nodes matter, it is read as a set by its column `pre`.
 */
import { TwigError } from '../../errors.js';
import { isReverseAxis } from '../../planner/algebra/axes.js';
import { NAMESPACE } from '../../xml/node-kind.js';
import type { AxisStep, Expr, ExprOf } from '../../xquery/syntax/ast.js';
import { locate } from '../../xquery/syntax/locate.js';
import type { QueryModule } from '../../xquery/syntax/module.js';
import { AXIS_CONDITIONS, PARTITION_CONDITIONS, testConditions } from './axes.js';
import { compareNumbers, compareWithLiteral, isNumber, isPositional, numberSql } from './comparisons.js';
import { Untranslatable } from './refusal.js';

/** Sets of contexts that need no subquery: the document nodes, and what `//` reaches from them. */
const DOCUMENTS = Symbol('documents');
const EVERYWHERE = Symbol('everywhere');

type Operand = Expr | AxisStep;
type Contexts = string | typeof DOCUMENTS | typeof EVERYWHERE;

/** An element with child elements has no value stored. Its own is the text below it. */
const STRING_VALUE =
  "COALESCE(n.value, (SELECT string_agg(t.value, '' ORDER BY t.pre) FROM node t " +
  "WHERE n.value IS NULL AND t.pre > n.pre AND t.pre <= n.last_pre AND t.type = 'text'), '')";

export function translateToSql(module: QueryModule, partitions: boolean): string {
  const translator = new Translator(partitions);
  try {
    if (module.defaultCollation !== null) throw new Untranslatable(module.body, 'A default collation');
    if (module.contextItem !== null) throw new Untranslatable(module.body, 'A declared context item');
    const result = translator.reach(module.body, DOCUMENTS);
    const nodes = `WITH\n${translator.subqueries.join(',\n')}\n  SELECT pre FROM ${result}`;
    return `SELECT * FROM node WHERE pre IN (\n  ${nodes}\n) ORDER BY pre`;
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    throw new TwigError('UNSUPPORTED', error.message, locate(module.text, error.offset));
  }
}

function isAnyDescendantOrSelf(step: Operand): boolean {
  if (step.kind !== 'step' || step.axis !== 'descendant-or-self' || step.predicates.length > 0) return false;
  return testConditions(step.test).length === 0;
}

/** A path's operands in turn, with `//a` as the one step `descendant::a` where no position can tell them apart. */
function stepsOf({ start, steps }: ExprOf<'path'>): Operand[] {
  const merged: Operand[] = start.kind === 'context' ? [] : [start];
  for (const step of steps) {
    const isPlainChild = step.kind === 'step' && step.axis === 'child' && !step.predicates.some(isPositional);
    if (isPlainChild && merged.length > 0 && isAnyDescendantOrSelf(merged.at(-1)!))
      merged[merged.length - 1] = { ...step, axis: 'descendant' };
    else merged.push(step);
  }
  return merged;
}

class Translator {
  readonly subqueries: string[] = [];

  constructor(private readonly partitions: boolean) {}

  /** Left to fold subqueries into one join, planners take long and choose badly. */
  #define(select: string): string {
    const name = `s${this.subqueries.length + 1}`;
    this.subqueries.push(`    ${name} AS MATERIALIZED (${select})`);
    return name;
  }

  /** The set of nodes that the whole query, or a step of its outermost paths, reaches. */
  reach(expr: Operand, from: Contexts): string {
    if (expr.kind === 'union') return this.#union(expr.operands.map((operand) => this.reach(operand, from)));
    if (expr.kind === 'filter' && from === DOCUMENTS) {
      // All documents are the context together, so `(//a)[1]` is one node.
      const all = this.#define(`SELECT DISTINCT 0 AS ctx, pre FROM ${this.reach(expr.base, from)}`);
      return this.#filter(all, expr.predicates, false);
    }
    if (expr.kind === 'step' && !expr.predicates.some(isPositional))
      return this.#filter(this.#step(expr, from, false), expr.predicates, false);
    if (expr.kind !== 'path') return this.#pairs(expr, from);
    let contexts = from;
    for (const step of stepsOf(expr)) {
      if (contexts === DOCUMENTS && isAnyDescendantOrSelf(step)) contexts = EVERYWHERE;
      else if (contexts !== DOCUMENTS || step.kind !== 'root') contexts = this.reach(step, contexts);
    }
    return typeof contexts === 'string'
      ? contexts
      : this.#pairs({ kind: 'context', implicit: false, offset: 0 }, contexts);
  }

  /** Each context with each node that the expression gives for it. */
  #pairs(expr: Operand, from: Contexts): string {
    switch (expr.kind) {
      case 'context':
      case 'root':
        return this.#define(
          `SELECT c.pre AS ctx, c.${expr.kind === 'root' ? 'doc' : 'pre'} AS pre FROM node c WHERE ${isAmong(from)}`,
        );
      case 'step':
        return this.#filter(this.#step(expr, from, true), expr.predicates, isReverseAxis(expr.axis));
      case 'filter':
        return this.#filter(this.#pairs(expr.base, from), expr.predicates, false);
      case 'union':
        return this.#union(expr.operands.map((operand) => this.#pairs(operand, from)));
      case 'path': {
        const [first, ...rest] = stepsOf(expr);
        return rest.reduce(
          (before, step) => {
            const next = this.#pairs(step, before);
            return this.#define(`SELECT DISTINCT x.ctx, y.pre FROM ${before} x JOIN ${next} y ON y.ctx = x.pre`);
          },
          this.#pairs(first, from),
        );
      }
      default:
        throw new Untranslatable(expr);
    }
  }

  #union(operands: readonly string[]): string {
    return this.#define(operands.map((operand) => `SELECT ctx, pre FROM ${operand}`).join(' UNION '));
  }

  /** The axis and the test, without the predicates. */
  #step(step: AxisStep, from: Contexts, keepsContexts: boolean): string {
    const { axis, test } = step;
    if (axis === 'namespace' || test.kind === NAMESPACE) throw new Untranslatable(step, 'The namespace axis');
    if (test.documentElement) throw new Untranslatable(step, 'An element test inside document-node()');
    const tests = testConditions(test);
    const isEveryChild = from === EVERYWHERE && (axis === 'child' || axis === 'attribute');
    if (isEveryChild || (from === DOCUMENTS && axis === 'descendant')) {
      const kind = axis === 'attribute' ? "n.type = 'attribute'" : "n.type NOT IN ('document', 'attribute')";
      return this.#define(
        `SELECT n.${isEveryChild ? 'par' : 'doc'} AS ctx, n.pre FROM node n WHERE ${[kind, ...tests].join(' AND ')}`,
      );
    }
    const grid = this.partitions && PARTITION_CONDITIONS[axis];
    const join = grid
      ? `JOIN part a ON a.part = c.part JOIN part b ON ${grid} JOIN node n ON n.part = b.part AND`
      : 'JOIN node n ON';
    const columns = keepsContexts ? 'c.pre AS ctx, n.pre' : 'DISTINCT 0 AS ctx, n.pre';
    return this.#define(
      `SELECT ${columns} FROM node c ${join} ${AXIS_CONDITIONS[axis]} WHERE ${[isAmong(from), ...tests].join(' AND ')}`,
    );
  }

  #filter(input: string, predicates: readonly Expr[], reverse: boolean): string {
    return predicates.reduce((pairs, predicate) => {
      const condition = isNumber(predicate) ? `r.pos = ${numberSql(predicate)}` : this.#condition(predicate, pairs);
      const position = `row_number() OVER (PARTITION BY ctx ORDER BY pre${reverse ? ' DESC' : ''}) AS pos`;
      const numbered = `(SELECT ctx, pre, ${position}, count(*) OVER (PARTITION BY ctx) AS size FROM ${pairs})`;
      return this.#define(
        `SELECT r.ctx, r.pre FROM ${isPositional(predicate) ? numbered : pairs} r WHERE ${condition}`,
      );
    }, input);
  }

  /** The truth of an expression for the row `r`, whose node is one of `candidates`. It is never null. */
  #condition(expr: Expr, candidates: string): string {
    if (expr.kind === 'and' || expr.kind === 'or') {
      return `(${expr.operands.map((operand) => this.#condition(operand, candidates)).join(` ${expr.kind.toUpperCase()} `)})`;
    }
    if (expr.kind === 'call' && expr.definition.name === 'fn:not')
      return `NOT (${this.#condition(expr.args[0], candidates)})`;
    if (isNumber(expr)) return `${numberSql(expr)} <> 0`;
    if (expr.kind !== 'general-comparison' && expr.kind !== 'value-comparison')
      return `r.pre IN (${this.#having([expr], candidates, null)})`;
    if (isNumber(expr.left) && isNumber(expr.right)) return compareNumbers(expr);
    // What is wrong with an operand is the better thing to name.
    for (const operand of [expr.left, expr.right]) if (operand.kind === 'call') throw new Untranslatable(operand);
    const { nodes, condition } = compareWithLiteral(expr);
    return `r.pre IN (${this.#having([nodes], candidates, condition)})`;
  }

  /** Selects the contexts from which the steps reach a node, whose value passes the condition if there is one. */
  #having([first, ...rest]: readonly Operand[], from: string, condition: string | null): string {
    if (first.kind === 'path') return this.#having([...stepsOf(first), ...rest], from, condition);
    const pairs = this.#pairs(first, from);
    if (rest.length === 0 && condition === null) return `SELECT ctx FROM ${pairs}`;
    const passing = rest.length > 0 ? this.#having(rest, pairs, condition) : this.#passing(pairs, condition!);
    return `SELECT ctx FROM ${pairs} WHERE pre IN (${passing})`;
  }

  #passing(nodes: string, condition: string): string {
    const values = this.#define(
      `SELECT n.pre, ${STRING_VALUE} AS value FROM node n WHERE n.pre IN (SELECT pre FROM ${nodes})`,
    );
    return `SELECT v.pre FROM ${values} v WHERE ${condition}`;
  }
}

/** The condition that `c` is one of the contexts. */
function isAmong(contexts: Contexts): string {
  if (contexts === DOCUMENTS) return 'c.par IS NULL';
  return contexts === EVERYWHERE ? "c.type <> 'attribute'" : `c.pre IN (SELECT pre FROM ${contexts})`;
}
