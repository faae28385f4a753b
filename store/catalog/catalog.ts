/** The catalog is the root of one committed state: it names every live object. What it does not name is garbage. */

import { SummaryBuilder } from '../../summary/builder.js';
import { decodeSummary } from '../../summary/encodings/binary.js';
import type { Summary } from '../../summary/summary.js';
import type { GroupInfo } from '../groups/group.js';
import { type MirroredObject, readMirrored } from '../mirrored.js';
import type { RecordSource } from '../records.js';

/** A part of the name index. */
export interface NameRun extends MirroredObject {
  readonly entries: number;
}

export interface Catalog {
  /** In document order. */
  readonly groups: readonly GroupInfo[];
  /** The id of the summary; 0 before the first commit. */
  readonly summary: number;
  /** Oldest first. */
  readonly names: readonly NameRun[];
  /** The `pre` of the next document. */
  readonly nextPre: number;
}

export const EMPTY_CATALOG: Catalog = { groups: [], summary: 0, names: [], nextPre: 0 };

/** Rows of numbers, as docs/format.md lists them. Format 1 has `segments` in the place of `groups`. */
type StoredCatalog = Omit<Catalog, 'groups'> & { groups?: number[][]; segments?: number[][] };

export function encodeCatalog(catalog: Catalog): Buffer {
  const groups = catalog.groups.map(({ id, blocks, base, end, records, bytes, documents, segments, openEnds }) =>
    [id, blocks, base, end, records, bytes, documents, segments].concat(openEnds),
  );
  return Buffer.from(JSON.stringify({ ...catalog, groups } satisfies StoredCatalog));
}

export function readCatalog(source: RecordSource, commit: number): Catalog {
  if (commit === 0) return EMPTY_CATALOG;
  const text = readMirrored(source, { id: commit, records: 1 }).toString();
  const { groups, segments, summary, names, nextPre } = JSON.parse(text) as StoredCatalog;
  return { groups: (groups ?? segments!.map(asGroupRow)).map(groupOfRow), summary, names, nextPre };
}

function asGroupRow(segment: number[]): number[] {
  return [segment[0]].concat(segment.slice(0, 6), 1, segment.slice(6));
}

function groupOfRow(row: number[]): GroupInfo {
  const [id, blocks, base, end, records, bytes, documents, segments] = row;
  return { id, blocks, base, end, records, bytes, documents, segments, openEnds: row.slice(8) };
}

export function readSummary(source: RecordSource, catalog: Catalog): Summary {
  if (catalog.summary === 0) return new SummaryBuilder().build();
  return decodeSummary(readMirrored(source, { id: catalog.summary, records: 1 }));
}

/** The ids of all objects of the state, ascending. */
export function liveObjects(catalog: Catalog, commit: number): number[] {
  const ids = catalog.groups.flatMap(({ id, blocks }) => (id === blocks ? id : [blocks, id]));
  const others = [...catalog.names.map(({ id }) => id), catalog.summary, commit];
  return ids.concat(others.filter((id) => id !== 0)).sort((a, b) => a - b);
}
