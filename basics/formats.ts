/** The output formats of each kind of result. The first of each list is its default. */

export const OUTPUT_FORMATS = ['xml', 'text', 'json', 'jsonl'] as const;
export const TABLE_FORMATS = ['csv', 'tsv', 'jsonl', 'json', 'parquet', 'box'] as const;
export const FILE_FORMATS = ['parquet', 'csv'] as const;
export const SCHEMA_FORMATS = ['text', 'json', 'dot', 'svg', 'png'] as const;
export const MIXED_FORMATS = ['text', 'xml'] as const;
export const PLAN_FORMATS = ['text', 'json', 'dot', 'svg'] as const;
export const SUMMARY_FORMATS = ['tree', 'json', 'xml', 'binary', 'dot', 'svg', 'png', 'html', 'ts'] as const;

export type OutputFormat = (typeof OUTPUT_FORMATS)[number];
export type TableFormat = (typeof TABLE_FORMATS)[number];
export type FileFormat = (typeof FILE_FORMATS)[number];
export type SchemaFormat = (typeof SCHEMA_FORMATS)[number];
export type PlanFormat = (typeof PLAN_FORMATS)[number];
export type SummaryFormat = (typeof SUMMARY_FORMATS)[number];
