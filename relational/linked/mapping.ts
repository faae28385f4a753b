/**
 * The summary as a relational schema. A name gets a table if some element of that name is a root, repeats in its parent,
 * or lies inside another of its name. The table then has every element of that name, whatever its path.
 * All else hangs from the nearest row above it by `1` and `?` edges, and so is a column of that row.
 */
import { withCommas } from '../../basics/counted.js';
import { TwigError } from '../../errors.js';
import { PathValues } from '../../reconstruct/values/path-values.js';
import type { Content } from '../../store/load/options.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Summary } from '../../summary/summary.js';
import type { Task } from '../../vectors/task.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';

const MOST_TABLES = 10_000;

/** Past these, mixed content is no sentence but a container with some stray text, and its cell has only its own text. */
const MOST_NODES_IN_PROSE = 100_000;
const DEEPEST_PROSE = 32;

/** The nodes of `path` fill a field, one at most in each row. */
export interface Source {
  readonly path: number;
  readonly rowPath: number;
  readonly ownTextOnly: boolean;
}

export interface Field {
  /** The path from the row's element, which is `.` for its own text. */
  readonly label: string;
  readonly sources: Source[];
}

export interface RowPath {
  readonly path: number;
  /** The path of the row above. 0 for a root element. */
  readonly above: number;
  /** The steps from that row. */
  readonly route: string;
}

export interface MappedTable {
  readonly element: string;
  readonly rowPaths: RowPath[];
  /** By the names on the way to them. Unlike labels, those tell namespaces apart. */
  readonly fields: Map<string, Field>;
}

/** An element path on the way down. */
interface Place {
  readonly rowPath: number;
  readonly key: string;
  readonly label: string;
  /** How many paths of mixed content are at or above it. */
  readonly mixedDepth: number;
}

/** The tables by their index in the summary's names, in the order in which they first occur. */
export function* mapToTables(snapshot: Snapshot): Task<Map<number, MappedTable>> {
  const { summary } = snapshot;
  const { kind, depth, name, parent } = summary;
  const values = new PathValues(snapshot);
  const { rowNames, repeatsIn } = findRowNames(summary);
  const tables = new Map<number, MappedTable>();
  const addSource = ({ rowPath, key, label }: Place, path: number, ownTextOnly = false): void => {
    const { fields } = tables.get(name[rowPath])!;
    if (!fields.has(key)) fields.set(key, { label: label || '.', sources: [] });
    fields.get(key)!.sources.push({ path, rowPath, ownTextOnly });
  };
  const withText = yield* namesWithText(summary, values);

  const places: Place[] = [{ rowPath: 0, key: '', label: '', mixedDepth: 0 }];
  for (let path = 1; path < summary.size; path++) {
    if (kind[path] !== ELEMENT && kind[path] !== ATTRIBUTE) continue;
    const above = places[depth[path] - 1];
    const label = above.label ? `${above.label}/${summary.step(path)}` : summary.step(path);
    let place = { ...above, key: `${above.key}/${kind[path]}:${name[path]}`, label };
    if (kind[path] === ATTRIBUTE) {
      addSource(place, path);
      continue;
    }
    let content = values.typedContent(path);
    if (content === 'mixed') place.mixedDepth++;
    if (rowNames.has(name[path])) {
      if (!tables.has(name[path]))
        tables.set(name[path], { element: summary.step(path), rowPaths: [], fields: new Map() });
      tables.get(name[path])!.rowPaths.push({ path, above: above.rowPath, route: label });
      // That a name repeats elsewhere should not cost this parent its plain column.
      const isField = depth[path] > 1 && !repeatsIn(path) && values.content(parent[path]) !== 'mixed';
      if (isField && content === 'text' && withText.has(name[path])) addSource(place, path);
      place = { ...place, rowPath: path, key: '', label: '' };
      // All rows of a table get their text if some have any, so that it does not depend on the path.
      const shared = withText.get(name[path]);
      if (content === 'elements') content = shared === 'mixed' ? 'mixed' : content;
      else if (content !== 'mixed') content = shared ? 'text' : 'none';
    }
    if (content === 'text') addSource(place, path);
    if (content === 'mixed') addSource(place, path, place.mixedDepth > DEEPEST_PROSE || hasHugeNode(snapshot, path));
    places[depth[path]] = place;
    yield;
  }
  return tables;
}

interface RowNames {
  readonly rowNames: ReadonlySet<number>;
  /** Whether an element of this path's name repeats in any element of its parent's name. */
  repeatsIn(path: number): boolean;
}

function findRowNames({ size, kind, name, names, parent, end, count, holders }: Summary): RowNames {
  const rowNames = new Set<number>();
  const repeating = new Set<number>();
  const pairOf = (path: number): number => name[parent[path]] * names.length + name[path];
  /** For each name, where the paths below its elements end, so far. */
  const openUntil = new Int32Array(names.length);
  for (let path = 1; path < size; path++) {
    if (kind[path] !== ELEMENT) continue;
    if (count[path] > holders[path]) repeating.add(pairOf(path));
    if (count[path] > holders[path] || parent[path] === 0 || path < openUntil[name[path]]) rowNames.add(name[path]);
    openUntil[name[path]] = Math.max(openUntil[name[path]], end[path]);
  }
  if (rowNames.size > MOST_TABLES) {
    throw new TwigError(
      'LIMIT_EXCEEDED',
      `These documents would make ${withCommas(rowNames.size)} tables, and the limit is ${withCommas(MOST_TABLES)}. The layout "nodes" takes any document.`,
    );
  }
  return { rowNames, repeatsIn: (path) => repeating.has(pairOf(path)) };
}

/** The names of which some element has text that is not indentation. */
function* namesWithText({ size, kind, name, parent }: Summary, values: PathValues): Task<Map<number, Content>> {
  const found = new Map<number, Content>();
  for (let path = 1; path < size; path++) {
    if (kind[path] !== TEXT) continue;
    const content = values.content(parent[path]);
    if (content !== 'elements' && found.get(name[parent[path]]) !== 'mixed') found.set(name[parent[path]], content);
    yield;
  }
  return found;
}

function hasHugeNode(snapshot: Snapshot, path: number): boolean {
  const cursor = snapshot.newCursor(path);
  for (let ordinal = 0; ordinal < cursor.count; ordinal++) {
    if (cursor.end(ordinal) - cursor.pre(ordinal) > MOST_NODES_IN_PROSE) return true;
  }
  return false;
}
