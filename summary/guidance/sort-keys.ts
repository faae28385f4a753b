/** The keys of `order by` that are stored nodes. Those have no type, so they sort as text. */
import type { QueryModule } from '../../xquery/syntax/module.js';
import type { Summary } from '../summary.js';
import { checkPaths } from './path-checker.js';
import type { Paths } from './reach.js';

export interface SortKey {
  readonly paths: Paths;
  /** Its place in the module's text. */
  readonly start: number;
  readonly end: number;
}

const TOKEN = String.raw`\(:[^]*?:\)|"[^"]*"|'[^']*'|[\p{L}_][\p{L}\p{N}\p{M}._·-]*|\S`;
const ENDS_KEY = /^(,|ascending|descending|empty|collation|return|for|let|where|group|order|stable|count)$/;
/** After these, a word is a name and no keyword. */
const LEADS_TO_NAME = /^[/@$:!|,]$|^by$/;

export function findSortKeys(summary: Summary, module: QueryModule): SortKey[] {
  return checkPaths(summary, module).sorts.flatMap(({ offset, keys }) =>
    placesOfKeys(module.text, offset, keys.length).flatMap((place, index) => {
      const paths = keys[index];
      return paths?.length ? [{ paths, ...place }] : [];
    }),
  );
}

/** The syntax tree has no ends, so they are found by counting brackets from the clause's start. */
function placesOfKeys(text: string, clause: number, count: number): { start: number; end: number }[] {
  const tokens = new RegExp(TOKEN, 'gu');
  tokens.lastIndex = clause;
  const places: { start: number; end: number }[] = [];
  let key: { start: number; end: number } | null = null;
  let [depth, previous, expectsKey] = [0, '', false];
  for (let match; places.length < count && (match = tokens.exec(text));) {
    const [token] = match;
    if (token.startsWith('(:')) continue;
    if (key && depth === 0 && ENDS_KEY.test(token) && !LEADS_TO_NAME.test(previous)) {
      places.push(key);
      key = null;
    }
    if (expectsKey) key = { start: match.index, end: 0 };
    if (key) key.end = tokens.lastIndex;
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token)) depth--;
    expectsKey = !key && (token === ',' || token === 'by');
    previous = token;
  }
  return places;
}
