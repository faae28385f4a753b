/** What a reader must know of decoded columns before it makes a summary of them: that no walk can leave the arrays. */
import { DOCUMENT, NAMESPACE } from '../../xml/node-kind.js';
import type { SummaryColumns } from '../summary.js';

/** The first fault, in words, or null. */
export function checkColumns(columns: SummaryColumns): string | null {
  const { names, depth, kind, name, count, holders, first, key, keyLimit, labels } = columns;
  const size = depth.length;
  const others = [kind, name, count, holders, first, key, ...(labels ? [labels.n1, labels.nPlus] : [])];
  if (others.some((column) => column.length !== size)) return 'its columns differ in length';
  if (size === 0 || depth[0] !== 0 || kind[0] !== DOCUMENT || key[0] !== 0) return 'it has no root';
  for (let path = 1; path < size; path++) {
    if (depth[path] < 1 || depth[path] > depth[path - 1] + 1) return `path ${path} has no parent`;
    if (kind[path] === DOCUMENT || kind[path] > NAMESPACE) return `path ${path} has an unknown kind`;
    if (name[path] >>> 0 >= names.length) return `path ${path} has an unknown name`;
    if (key[path] >>> 0 >= keyLimit) return `path ${path} has an unknown key`;
  }
  return null;
}
