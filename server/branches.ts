/** One level of the summary for the page's tree, with the step that selects each path. */
import type { Database, SummaryPath } from '../index.js';
import type { Branch } from './protocol.js';

export async function branchesBelow(db: Database, parent: string): Promise<Branch[]> {
  const { paths } = await db.summary({ path: parent, depth: 2 });
  const depth = parent === '/' ? 1 : (paths[0]?.depth ?? 0) + 1;
  const namesakes = new Map<string, number>();
  const keyOf = ({ kind, name }: SummaryPath): string => `${kind} ${name}`;
  for (const path of paths) {
    if (path.depth === depth) namesakes.set(keyOf(path), (namesakes.get(keyOf(path)) ?? 0) + 1);
  }
  const branches = paths.flatMap((found, index) => {
    if (found.depth !== depth) return [];
    const { path, kind, count, cardinality } = found;
    const label = path.slice(path.lastIndexOf('/') + 1);
    // An element that holds only text has nothing to unfold.
    const next = paths[index + 1]?.depth > depth && paths[index + 1].kind === 'text' ? index + 2 : index + 1;
    const leaf = !(paths[next]?.depth > depth);
    return [
      { label, step: stepOf(found, label, namesakes.get(keyOf(found)) === 1), path, kind, count, cardinality, leaf },
    ];
  });
  // Most text beside elements is indentation, so it goes last.
  return branches.sort((a, b) => Number(a.kind === 'text') - Number(b.kind === 'text'));
}

/** A prefix in the label may not be bound in queries, so a name in a namespace is written without one. */
function stepOf({ kind, name, namespace }: SummaryPath, label: string, isUnique: boolean): string {
  if (namespace === undefined) return label;
  const uri = namespace.replace(/[&{}]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `${kind === 'attribute' ? '@' : ''}${isUnique ? '*:' : `Q{${uri}}`}${name}`;
}
