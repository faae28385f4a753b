/** The public types of what the summary tells: the structure itself, plans, hints and completions. */
import type { Hint } from '../../errors.js';
import type { PlanFormat, SummaryFormat } from '../../basics/formats.js';
import type { QueryOptions } from './query.js';

export interface SummaryOptions extends Pick<QueryOptions, 'signal' | 'timeout'> {
  /** Only this path and what lies below it: `/site/people`, `//item`. */
  readonly path?: string;
  /** Only this many levels below it. */
  readonly depth?: number;
  /** Read the values too, and give each path that has any its `stats`. */
  readonly stats?: boolean;
}

/** Numbers and booleans are such if a double holds all of the path's. Text is cut at 200 characters. */
export type StatsValue = string | number | boolean;

export interface PathStats {
  /** What all values are, without losing anything. */
  readonly type: 'integer' | 'decimal' | 'boolean' | 'date' | 'dateTime' | 'string';
  readonly distinct: number;
  /** Whether `distinct` is an estimate, as it is past 100,000 values. */
  readonly estimated: boolean;
  /** The nodes with no value, which count in no other figure. */
  readonly empty: number;
  readonly min: StatsValue;
  readonly max: StatsValue;
  /** The five commonest. */
  readonly top: readonly { readonly value: StatsValue; readonly count: number }[];
}

export interface SummaryPath {
  /** Such as `/site/people/person/@id`. */
  readonly path: string;
  readonly kind: 'element' | 'attribute' | 'text' | 'comment' | 'processing-instruction';
  readonly count: number;
  /** How many each parent has: one, at least one, at most one, or any number. */
  readonly cardinality: '1' | '+' | '?' | '*';
  /** 1 for a root element. */
  readonly depth: number;
  readonly name?: string;
  readonly namespace?: string;
  readonly stats?: PathStats;
}

export interface StoreSummary {
  readonly documents: number;
  /** In preorder. */
  readonly paths: readonly SummaryPath[];
}

export type { SummaryFormat };

export interface RenderSummaryOptions extends SummaryOptions, QueryOptions {
  /** `tree` by default. */
  readonly format?: SummaryFormat;
  /** Marks the relevant paths of this query's tree patterns. */
  readonly query?: string;
  /** Terminal colours in the tree. */
  readonly color?: boolean;
  readonly title?: string;
}

export interface ExplainOptions extends QueryOptions {
  /** Run the query, drop its output, and report what it cost. */
  readonly analyze?: boolean;
}

export interface PlanNode {
  readonly operator: string;
  readonly detail?: string;
  /** For an axis step: how a query writes it, such as `//item`. Its first child is its input. */
  readonly step?: string;
  /** The paths that the operator may read, the first few by name. */
  readonly paths?: string;
  /** With `analyze`: the items, nodes or tuples that it gave, and the time that it and its inputs took. */
  readonly rows?: number;
  readonly milliseconds?: number;
  /** With `analyze`: why it ran in another way than planned, if it did. */
  readonly fallback?: string;
  /** For an `Exchange`, with `analyze`: its parts, and how many of them ran on other threads or machines. */
  readonly parts?: number;
  readonly partsElsewhere?: number;
  readonly children: readonly PlanNode[];
}

export interface PatternStep {
  /** The edge and the test, such as `//item`. */
  readonly step: string;
  readonly role: 'returned' | 'for' | 'existential';
  readonly optional: boolean;
  /** How many relevant paths it has, and how many of those minimisation spares the plan from reading. */
  readonly relevant: number;
  readonly dropped: number;
  /** The first relevant paths, at most 20. */
  readonly paths: readonly string[];
  readonly children: readonly PatternStep[];
}

export interface Explanation {
  readonly plan: PlanNode;
  /** The rewrites that changed the plan. */
  readonly rewrites: readonly string[];
  readonly patterns: readonly PatternStep[];
  /** With `analyze`, as are the fields below. */
  readonly read?: {
    readonly paths: readonly string[];
    readonly blocks: number;
    readonly blocksSkipped: number;
    /** What was read of the store for the query: records, or for a store in S3 or on the web, requests. */
    readonly bytes: number;
    readonly requests: number;
  };
  readonly items?: number;
  readonly bytes?: number;
  readonly milliseconds?: number;
}

export type { PlanFormat };

export interface RenderPlanOptions extends ExplainOptions {
  /** `text` by default. */
  readonly format?: PlanFormat;
}

export type { Hint };

export interface Completions {
  /** A step replaces the text from this offset to its end. */
  readonly from: number;
  readonly steps: readonly { readonly step: string; readonly count: number }[];
  /** The names of the built-in functions that could replace it too, if there are any. */
  readonly functions?: readonly string[];
}
