/** The top-level `sql`. */
import { parseQuery } from '../../xquery/syntax/parse-query.js';
import { checkArgument, STRING } from '../arguments.js';
import { attempt } from '../failures.js';
import { readOptions } from '../options.js';
import type { SqlOptions } from '../types/tables.js';

/** One `SELECT` over the tables of the layout `nodes`, which gives the matching rows of `node` in document order. */
export async function sql(xpath: string, given: SqlOptions = {}): Promise<string> {
  checkArgument('The query', xpath, STRING);
  const { namespaces, ignoreNamespaces, partitions = true } = readOptions('sql()', given);
  const { translateToSql } = await import('../../relational/sql/translate.js');
  return attempt(() => translateToSql(parseQuery(xpath, { namespaces, ignoreNamespaces }), partitions));
}
