/** Where a step can lead in the summary, whatever the data on those paths is. */
import { ATTRIBUTE, NAMESPACE } from '../../xml/node-kind.js';
import type { Axis, NodeTest } from '../../xquery/model/node-test.js';
import type { Summary } from '../summary.js';

/** Ascending and distinct. */
export type Paths = readonly number[];

/** The lists may be in any order. */
export function union(first: readonly number[], second: readonly number[] = []): Paths {
  const sorted = first.concat(second).sort((a, b) => a - b);
  return sorted.filter((path, index) => index === 0 || path !== sorted[index - 1]);
}

export function passing(summary: Summary, paths: Paths, test: NodeTest): Paths {
  const matches = new Uint8Array(summary.size);
  for (const path of summary.pathsMatching(test)) matches[path] = 1;
  return paths.filter((path) => matches[path]);
}

/** The paths of content and attributes right under these, or at any depth under them. */
export function pathsBelow({ size, parent, kind }: Summary, paths: Paths, anyDepth: boolean): Paths {
  const isAbove = new Uint8Array(size);
  for (const path of paths) isAbove[path] = 1;
  const below: number[] = [];
  for (let path = 1; path < size; path++) {
    if (!isAbove[parent[path]] || kind[path] === NAMESPACE) continue;
    below.push(path);
    if (anyDepth) isAbove[path] = 1;
  }
  return below;
}

/** Every path that may hold a node on the axis. The summary knows no order, so sideways axes get all that could be. */
export function pathsOnAxis(summary: Summary, paths: Paths, axis: Axis): Paths {
  const content = (reached: Paths): Paths => reached.filter((path) => summary.kind[path] !== ATTRIBUTE);
  switch (axis) {
    case 'self':
      return paths;
    case 'child':
    case 'descendant':
      return content(pathsBelow(summary, paths, axis === 'descendant'));
    case 'attribute':
      return pathsBelow(summary, paths, false).filter((path) => summary.kind[path] === ATTRIBUTE);
    case 'descendant-or-self':
      return union(paths, pathsOnAxis(summary, paths, 'descendant'));
    case 'parent':
      return union(paths.filter((path) => path > 0).map((path) => summary.parent[path]));
    case 'ancestor':
      return ancestors(summary, paths);
    case 'ancestor-or-self':
      return union(paths, ancestors(summary, paths));
    case 'following-sibling':
    case 'preceding-sibling':
      return pathsOnAxis(summary, pathsOnAxis(summary, content(paths), 'parent'), 'child');
    case 'following':
    case 'preceding':
      return paths.some((path) => path > 0) ? pathsOnAxis(summary, [0], 'descendant') : [];
    case 'namespace':
      return [];
  }
}

function ancestors({ parent }: Summary, paths: Paths): Paths {
  const found = new Set<number>();
  for (const path of paths) for (let at = parent[path]; at >= 0 && !found.has(at); at = parent[at]) found.add(at);
  return [...found].sort((a, b) => a - b);
}
