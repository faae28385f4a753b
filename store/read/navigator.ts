/**
 * Steps from node to node without the plane. Positions are dense within a document, so a first child or a sibling is the
 * node of a child path that starts, or ends, at a known position. Each candidate path is asked in turn. Where an element has
 * so many child paths that this would cost paths × nodes, the answers for a whole window of positions are gathered at once.
 */
import type { PathFamilies, PathFamily } from './path-families.js';
import type { Snapshot } from './snapshot.js';
import type { StoredNode } from './stored-node.js';
import { readThresholds } from './thresholds.js';

/** A window spans this many positions for each path of the family. */
const WINDOW_PER_PATH = 4;
/** What a step costs besides its seeks. */
const SEEKS_PER_STEP = 4;

const ORDINALS = 2 ** 31;

type Side = 'start' | 'end';

interface Window {
  readonly from: number;
  uses: number;
  /** From a position to `path * ORDINALS + ordinal`. */
  nodes: Record<Side, Map<number, number>> | null;
}

export class Navigator {
  readonly #snapshot: Snapshot;
  #windows: Map<PathFamily, Window> | null = null;

  constructor(
    snapshot: Snapshot,
    readonly families: PathFamilies,
  ) {
    this.#snapshot = snapshot;
  }

  /** The node's ancestor, or the node itself, on the given path. */
  ancestor(node: StoredNode, path: number): StoredNode {
    const snapshot = this.#snapshot;
    const { n1, count } = snapshot.summary;
    if (count[path] === 1) return snapshot.node(path, 0);
    if (n1[path] === n1[node.path]) return snapshot.node(path, node.ordinal);
    return snapshot.node(path, snapshot.ids(path).seek(node.order + 1) - 1);
  }

  /** The node of the family that starts or ends at the position. */
  find(family: PathFamily, side: Side, position: number): StoredNode | null {
    const snapshot = this.#snapshot;
    const { paths } = family;
    if (paths.length === 0) return null;

    snapshot.missPlane(Math.min(paths.length, readThresholds.wideFamily) + SEEKS_PER_STEP);
    const gathered = paths.length > readThresholds.wideFamily ? this.#gathered(family, position) : null;
    if (gathered !== null) {
      const node = gathered[side].get(position);
      return node === undefined ? null : snapshot.node(Math.floor(node / ORDINALS), node % ORDINALS);
    }
    for (let asked = 0, member = family.hint; asked < paths.length; asked++, member = (member + 1) % paths.length) {
      const cursor = snapshot.cursor(paths[member]);
      const ordinal = side === 'start' ? cursor.seek(position) : cursor.seek(position) - 1;
      if (ordinal < 0 || ordinal === cursor.count) continue;
      if ((side === 'start' ? cursor.pre(ordinal) : cursor.end(ordinal)) !== position) continue;
      family.hint = member;
      return snapshot.node(cursor.path, ordinal);
    }
    return null;
  }

  #gathered(family: PathFamily, position: number): Window['nodes'] {
    const windows = (this.#windows ??= new Map<PathFamily, Window>());
    const span = family.paths.length * WINDOW_PER_PATH;
    const from = position - (position % span);
    let window = windows.get(family);
    if (window?.from !== from) {
      windows.delete(family);
      if (windows.size >= readThresholds.familyWindows) windows.delete(windows.keys().next().value!);
      windows.set(family, (window = { from, uses: 0, nodes: null }));
    }
    if (window.nodes !== null || window.uses++ < readThresholds.usesBeforeGathering) return window.nodes;
    const nodes = { start: new Map<number, number>(), end: new Map<number, number>() };
    for (const path of family.paths) {
      const cursor = this.#snapshot.cursor(path);
      const first = Math.max(0, cursor.seek(from) - 1);
      for (let ordinal = first, stop = cursor.seek(from + span); ordinal < stop; ordinal++) {
        nodes.start.set(cursor.pre(ordinal), path * ORDINALS + ordinal);
        nodes.end.set(cursor.end(ordinal), path * ORDINALS + ordinal);
      }
    }
    return (window.nodes = nodes);
  }

  /** An element's namespace declarations, then its attributes. */
  startTag(element: StoredNode): StoredNode[] {
    const family = this.families.startTag(element.path);
    const nodes: StoredNode[] = [];
    while (nodes.length < family.paths.length) {
      const position = element.order + 1 + nodes.length;
      const node = position < element.end ? this.find(family, 'start', position) : null;
      if (node === null) break;
      nodes.push(node);
    }
    return nodes;
  }
}
