/** What the parts of the translation share. */
import type { Expr } from '../../../xquery/syntax/ast.js';
import type { QueryModule } from '../../../xquery/syntax/module.js';
import type { Facts } from '../facts.js';
import type { FunctionPlan, Plan } from '../plan.js';
import type { Variables } from '../variables.js';

export interface LiftedFunctions {
  readonly functions: FunctionPlan[];
  looksUpFunctions: boolean;
}

export interface Translator {
  readonly module: QueryModule;
  readonly variables: Variables;
  /** What a plan shows by itself, with no knowledge of its variables. */
  readonly facts: Facts;
  /** The bodies of inline functions and references. They follow the functions of the prolog. */
  readonly lifted: LiftedFunctions;
  translate(expr: Expr): Plan;
  /** For the body of an inline function. */
  translateWithoutFocus(expr: Expr): Plan;
  /** For an expression of which only the truth counts. */
  translateCondition(expr: Expr): Plan;
}
