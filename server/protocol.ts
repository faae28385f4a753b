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

export interface ShownItem {
  readonly type: string;
  readonly xml: string;
  /** Only the start of a long item is sent. */
  readonly truncated: boolean;
}

export interface PageAnswer {
  readonly items: readonly ShownItem[];
  readonly offset: number;
  readonly more: boolean;
  readonly milliseconds: number;
  readonly hints: readonly { readonly message: string; readonly query?: string }[];
}

export interface Branch {
  /** The last step, for display. */
  readonly label: string;
  /** The last step, as a query must write it. */
  readonly step: string;
  /** Names the path when its children are asked for. */
  readonly path: string;
  readonly kind: string;
  readonly count: number;
  readonly cardinality: string;
  readonly leaf: boolean;
}

export interface BranchesAnswer {
  readonly branches: readonly Branch[];
}

export interface PlanAnswer {
  readonly text: string;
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
  };
}
