/** The query of a table for which the caller has given expressions. `row-parts.ts` describes the arrays that it gives. */
import type { RowParts } from '../../reconstruct/table/row-parts.js';
import { invalidArgument } from '../arguments.js';

type Expressions = ReadonlyMap<string, string> | Readonly<Record<string, string>>;

export interface TableExpressions {
  readonly columns?: Expressions;
  readonly addColumns?: Expressions;
  readonly pivot?: string | readonly string[];
}

interface Pivot {
  readonly step: string;
  readonly key: string;
  readonly value: string;
}

function entriesOf(expressions: Expressions = {}): [name: string, expression: string][] {
  return expressions instanceof Map ? [...expressions] : Object.entries(expressions);
}

export class TableQuery {
  /** The chosen columns, and then the added ones. */
  readonly named: readonly (readonly [name: string, expression: string])[];
  readonly pivots: readonly Pivot[];
  /** Null if the rows are the items of the query themselves. */
  readonly parts: RowParts | null;

  constructor(
    readonly rows: string,
    { columns, addColumns, pivot = [] }: TableExpressions,
  ) {
    const [chosen, added] = [entriesOf(columns), entriesOf(addColumns)];
    this.named = [...chosen, ...added];
    this.pivots = [pivot].flat().map(parsePivot);
    const names = (entries: typeof chosen): string[] => entries.map(([name]) => name);
    const parts = { chosen: names(chosen), pivots: this.pivots.map(({ step }) => step), added: names(added) };
    this.parts = this.named.length + this.pivots.length > 0 ? parts : null;
  }

  /** Each expression is first compiled alone, so that an error points into its own text. */
  compile<Compiled>(compile: (text: string) => Compiled): Compiled {
    if (!this.parts) return compile(this.rows);
    const prolog = prologOf(compile, this.rows);
    const named = this.named.map(([, expression]) => expression);
    for (const each of [...named, ...this.pivots.flatMap((pivot) => Object.values(pivot))]) compile(prolog + each);
    const members = [
      this.parts.chosen.length > 0 ? '()' : '.',
      ...this.pivots.map(({ step, key, value }) => `(${step}) ! [., (${key}), (${value})]`),
      ...named.map((expression) => `(${expression})`),
    ];
    return compile(`${this.fromEachRow(prolog)}[${members.join(', ')}]`);
  }

  /** The start of a query whose rest has each row as its context. */
  fromEachRow(prolog: string): string {
    return `${prolog}(${this.rows.slice(prolog.length)}) ! `;
  }
}

/** Splits `STEP/KEY=VALUE` at the first `=`, and the last `/` before it, that are outside of brackets and strings. */
function parsePivot(text: string): Pivot {
  let [depth, slash] = [0, 0];
  for (const { 0: token, index } of text.matchAll(/"[^"]*"|'[^']*'|[[\](){}/=]/g)) {
    if ('[({'.includes(token)) depth++;
    else if ('])}'.includes(token)) depth--;
    else if (depth === 0 && token === '/') slash = index;
    else if (depth === 0 && token === '=' && slash > 0) {
      return { step: text.slice(0, slash).trim(), key: text.slice(slash + 1, index), value: text.slice(index + 1) };
    }
  }
  throw invalidArgument('A pivot', 'STEP/KEY=VALUE, such as tag/@k=@v', text);
}

/**
 * The declarations at the start of a query: the longest part that ends in a semicolon and still compiles with `()` as
 * its body. A semicolon inside a string or a comment fails that test.
 */
export function prologOf(compile: (text: string) => unknown, query: string): string {
  for (let end = query.lastIndexOf(';'); end > 0; end = query.lastIndexOf(';', end - 1)) {
    const prolog = query.slice(0, end + 1);
    try {
      compile(`${prolog}()`);
      return prolog;
    } catch {
      continue;
    }
  }
  return '';
}
