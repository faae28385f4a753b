/** Names what has no translation. */
import type { AxisStep, Expr } from '../../xquery/syntax/ast.js';

const SUPPORTED = 'SQL has paths, unions, positions, and predicates with and, or, not() and comparisons with literals.';

function nameOf(expr: Expr | AxisStep): string {
  switch (expr.kind) {
    case 'call':
      return `The function ${expr.definition.name.replace(/^fn:/, '')}()`;
    case 'position':
    case 'last':
      return `This use of ${expr.kind}()`;
    case 'arithmetic':
    case 'unary':
    case 'node-comparison':
    case 'value-comparison':
    case 'general-comparison':
      return `This use of the operator ${expr.operator}`;
    case 'variable':
      return `The variable $${expr.name.local}`;
    case 'flwor':
      return 'A FLWOR expression (for, let)';
    case 'simple-map':
      return 'The operator !';
    case 'range':
      return 'The operator to';
    case 'literal':
      return 'A literal in this place';
    default:
      return `The expression "${expr.kind}"`;
  }
}

/** Translation throws this, and its entry adds the place in the query. */
export class Untranslatable {
  readonly message: string;
  readonly offset: number;

  constructor(expr: Expr | AxisStep, what = nameOf(expr)) {
    this.message = `${what} cannot be translated to SQL. ${SUPPORTED}`;
    this.offset = expr.offset;
  }
}
