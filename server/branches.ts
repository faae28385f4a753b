/** The summary for the page's tree, level by level or by a search, with the steps that select each path. */
import type { Database, SummaryPath } from '../index.js';
import type { Branch, FoundPath, PathsAnswer } from './protocol.js';

const VALUES_SAMPLED = 32;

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
  const others = branches.filter(({ kind }) => kind !== 'text');
  const texts = branches.filter(({ kind }) => kind === 'text');
  const mayBeIndentation = texts.length > 0 && others.some(({ kind }) => kind === 'element');
  return mayBeIndentation && (await startsBlank(db, texts[0].path)) ? others : [...others, ...texts];
}

/** In preorder. */
export async function allPaths(db: Database): Promise<FoundPath[]> {
  const { paths } = await db.summary();
  const parents: number[] = [];
  const latestAtDepth = [-1];
  const namesakes = new Map<string, number>();
  const keyOf = (at: number): string => `${parents[at]} ${paths[at].kind} ${paths[at].name}`;
  paths.forEach(({ depth, name }, at) => {
    parents.push(latestAtDepth[depth - 1]);
    latestAtDepth[depth] = at;
    if (name !== undefined) namesakes.set(keyOf(at), (namesakes.get(keyOf(at)) ?? 0) + 1);
  });
  const all: FoundPath[] = [];
  paths.forEach((found, at) => {
    const { path, kind, count, cardinality } = found;
    const label = path.slice(path.lastIndexOf('/') + 1);
    const query = `${all[parents[at]]?.query ?? ''}/${stepOf(found, label, namesakes.get(keyOf(at)) === 1)}`;
    all.push({ label, path, query, kind, count, cardinality });
  });
  return all;
}

/**
 * The paths whose last step contains `text`, in any letter case. With slashes in it, the steps before must match too.
 * Those with just that name come first, and among equals those with the most nodes.
 */
export async function findPaths(db: Database, text: string, limit: number): Promise<PathsAnswer> {
  const wanted = text.trim().toLowerCase();
  const slash = wanted.lastIndexOf('/');
  const [above, last] = [wanted.slice(0, slash + 1), wanted.slice(slash + 1)];
  const found = (await allPaths(db)).filter(({ path, label, kind }) => {
    if (kind === 'text' && !last.includes('(')) return false;
    const endsAbove = above === '' || path.slice(0, -label.length).toLowerCase().endsWith(above);
    return endsAbove && label.toLowerCase().includes(last);
  });
  const isExact = ({ label }: FoundPath): number => Number([last, `@${last}`].includes(label.toLowerCase()));
  found.sort((a, b) => isExact(b) - isExact(a) || b.count - a.count);
  return { paths: found.slice(0, limit), total: found.length };
}

/** Whether the first values of a text path are all white space. Where they cannot be read, the path is shown. */
function startsBlank(db: Database, path: string): Promise<boolean> {
  const steps = path.replace(/\/[^/:]+:/g, '/');
  const query = `empty(subsequence(${steps}, 1, ${VALUES_SAMPLED})[normalize-space()])`;
  return db
    .query(query, { ignoreNamespaces: true })
    .values()
    .then(
      ([blank]) => blank === true,
      () => false,
    );
}

/** A prefix in the label may not be bound in queries, so a name in a namespace is written without one. */
function stepOf({ kind, name, namespace }: SummaryPath, label: string, isUnique: boolean): string {
  if (namespace === undefined) return label;
  const uri = namespace.replace(/[&{}]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `${kind === 'attribute' ? '@' : ''}${isUnique ? '*:' : `Q{${uri}}`}${name}`;
}
