/** Where an updating expression may stand (XQuery Update Facility 1.0, sections 2.2 and 2.5). */
import type { AxisStep, Expr, ExprOf } from './ast.js';
import { childrenOf } from './children.js';
import type { QueryModule, UserFunction } from './module.js';
import type { Parser } from './parser.js';

/** The names of the calls that grammar/updates.ts makes. */
export const UPDATING = 'update:';
export const MODIFY = 'modify';

/** Checks the bodies and values that one module declares. `functions` are those of all modules. */
export function checkDeclarations(
  p: Parser,
  declared: Pick<QueryModule, 'variables' | 'functions' | 'contextItem'>,
  functions: readonly UserFunction[],
): void {
  const checker = new UpdateChecker(p, functions);
  for (const value of [declared.contextItem?.value, ...declared.variables.map((each) => each.value)])
    if (value) checker.requireSimple(value);
  for (const { updating, returns, body, offset } of declared.functions) {
    if (updating && returns)
      throw p.error('XUST0028', 'An updating function gives no value, so it has no return type.', offset);
    if (updating) checker.requireUpdating(body, 'The body of an updating function');
    else checker.requireSimple(body);
  }
}

/** A vacuous expression is `()` or an error, and may stand for either of the others. */
type Category = 'simple' | 'updating' | 'vacuous';

export class UpdateChecker {
  constructor(
    private readonly p: Parser,
    private readonly functions: readonly UserFunction[],
  ) {}

  /** Also checks all that lies inside. */
  categoryOf(expr: Expr | AxisStep): Category {
    const branches = branchesOf(expr);
    const operands = childrenOf(expr).filter((child) => !branches.has(child));
    if (expr.kind === 'call' && expr.definition.name === MODIFY)
      this.requireUpdating(operands.shift()!, 'What follows "modify"');
    for (const operand of operands) this.requireSimple(operand);

    if (expr.kind === 'user-call') return this.functions[expr.index].updating ? 'updating' : 'simple';
    if (expr.kind === 'call' && expr.definition.name.startsWith(UPDATING)) return 'updating';
    if (expr.kind === 'call' && expr.definition.name === 'fn:error') return 'vacuous';
    if (branches.size === 0 && expr.kind !== 'sequence') return 'simple';

    const categories = new Map([...branches].map((branch) => [this.categoryOf(branch), branch]));
    if (!categories.has('updating')) return categories.has('simple') ? 'simple' : 'vacuous';
    if (expr.kind === 'flwor' && isTransform(expr)) this.requireSimple(expr.result);
    const simple = categories.get('simple');
    if (simple)
      throw this.p.error(
        'XUST0001',
        'This gives a value, but stands beside an update. Make it an update too, or ().',
        simple.offset,
      );
    return 'updating';
  }

  requireSimple(expr: Expr | AxisStep): void {
    if (this.categoryOf(expr) !== 'updating') return;
    const advice =
      'It can be the whole query, follow "return", "then" or "modify", or be the body of an updating function.';
    throw this.p.error('XUST0001', `An update cannot stand here. ${advice}`, expr.offset);
  }

  requireUpdating(expr: Expr | AxisStep, subject: string): void {
    if (this.categoryOf(expr) === 'simple')
      throw this.p.error('XUST0002', `${subject} must be an update, or ().`, expr.offset);
  }
}

function isTransform({ clauses }: ExprOf<'flwor'>): boolean {
  return clauses.some(
    (clause) => clause.kind === 'let' && clause.value.kind === 'call' && clause.value.definition.name === MODIFY,
  );
}

/** The operands whose value is that of the whole expression. */
function branchesOf(expr: Expr | AxisStep): ReadonlySet<Expr | AxisStep> {
  switch (expr.kind) {
    case 'sequence':
      return new Set(expr.items);
    case 'if':
      return new Set([expr.then, expr.else]);
    case 'flwor':
      return new Set([expr.result]);
    case 'switch':
      return new Set([...expr.cases.map(({ result }) => result), expr.default]);
    case 'typeswitch':
      return new Set([...expr.cases, expr.default].map(({ result }) => result));
    case 'try':
      return new Set([expr.body, ...expr.catches.map(({ result }) => result)]);
    default:
      return new Set();
  }
}
