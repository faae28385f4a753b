/** The JSON that the HTTP API takes and gives, shared by the server and its page. */

export interface QueryRequest {
  readonly query: string;
  readonly document?: string;
  readonly ignoreNamespaces?: boolean;
  readonly xpath1?: boolean;
}

export interface StoreAnswer {
  readonly name: string;
  readonly documents: number;
}

export interface DocumentsAnswer {
  readonly documents: readonly string[];
  /** How many match, with those past the limit. */
  readonly total: number;
}

/** Where a stored node is. */
export interface Location {
  readonly document: string;
  /** A query that selects the node in its document. */
  readonly path: string;
}

export interface ShownTable {
  readonly columns: readonly string[];
  /** One for each item. Null for an item that is too large for a row. */
  readonly rows: readonly (readonly string[] | null)[];
  /** How many columns are left out because they are empty on this page. */
  readonly omitted: number;
  /** The items have too many fields, so their text is the only column. */
  readonly textOnly: boolean;
}

export interface ShownItem extends Partial<Location> {
  readonly type: string;
  readonly xml: string;
  /** Only the start of a long item is sent. */
  readonly truncated: boolean;
}

export interface ShownHint {
  readonly message: string;
  /** The query, corrected. */
  readonly query?: string;
}

export interface PageAnswer {
  readonly items: readonly ShownItem[];
  readonly offset: number;
  readonly more: boolean;
  /** Only if making the page has read the result to its end. */
  readonly total?: number;
  readonly table?: ShownTable;
  readonly milliseconds: number;
  readonly hints: readonly ShownHint[];
}

export interface TotalAnswer {
  readonly total: number;
}

export interface ShownPath {
  /** The last step, for display. */
  readonly label: string;
  /** All steps, as the summary prints them. It names the path when its children are asked for. */
  readonly path: string;
  readonly kind: string;
  readonly count: number;
  readonly cardinality: string;
}

export interface Branch extends ShownPath {
  /** The last step, as a query must write it. */
  readonly step: string;
  readonly leaf: boolean;
}

export interface FoundPath extends ShownPath {
  /** All steps, as a query must write them. */
  readonly query: string;
}

export interface PathsAnswer {
  readonly paths: readonly FoundPath[];
  /** How many match, with those past the limit. */
  readonly total: number;
}

/** The values from `from` up to, but not including, `before`. */
export interface Bin {
  readonly from: string;
  readonly before: string;
  readonly count: number;
}

/** As the library's `PathStats`, whose types the page cannot import. */
export interface ShownStats {
  readonly type: string;
  readonly distinct: number;
  readonly estimated: boolean;
  readonly empty: number;
  readonly min: string | number | boolean;
  readonly max: string | number | boolean;
  readonly top: readonly { readonly value: string | number | boolean; readonly count: number }[];
}

export interface StatsAnswer extends Pick<ShownPath, 'path' | 'count' | 'cardinality'> {
  /** Absent if the path has no values. */
  readonly stats?: ShownStats;
  readonly histogram?: readonly Bin[];
}

export interface DiagramAnswer {
  readonly svg: string;
}

export interface BranchesAnswer {
  readonly branches: readonly Branch[];
}

export interface PlanAnswer {
  readonly text: string;
}

export interface Operator {
  readonly operator: string;
  readonly detail?: string;
  readonly paths?: string;
  readonly rows?: number;
  readonly milliseconds?: number;
  readonly fallback?: string;
  readonly partsElsewhere?: number;
  readonly children: readonly Operator[];
}

/** What the page uses of the library's `Explanation`. */
export interface ExplainAnswer {
  readonly plan: Operator;
  readonly rewrites: readonly string[];
  readonly read?: { readonly paths: readonly string[]; readonly blocks: number; readonly blocksSkipped: number };
  readonly items?: number;
  readonly milliseconds?: number;
}

export interface CompletionAnswer {
  /** The offset in the query from which a step replaces the text. */
  readonly from: number;
  readonly steps: readonly { readonly step: string; readonly count: number }[];
}

export interface ErrorAnswer {
  readonly error: {
    readonly code: string;
    readonly message: string;
    readonly line?: number;
    readonly column?: number;
    readonly excerpt?: string;
    readonly hints?: readonly ShownHint[];
  };
}
