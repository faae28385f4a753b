/** The catalog is the root of one committed state: it names every live object. What it does not name is garbage. */

import { SummaryBuilder } from '../../summary/builder.js';
import { decodeSummary } from '../../summary/encodings/binary.js';
import type { Summary } from '../../summary/summary.js';
import type { RecordSource, SegmentInfo } from '../segments/segment.js';
import { type MirroredObject, readMirrored } from './mirrored.js';

/** A part of the name index. */
export interface NameRun extends MirroredObject {
  readonly entries: number;
}

export interface Catalog {
  /** In document order. */
  readonly segments: readonly SegmentInfo[];
  /** The id of the summary; 0 before the first commit. */
  readonly summary: number;
  /** Oldest first. */
  readonly names: readonly NameRun[];
  /** The `pre` of the next document. */
  readonly nextPre: number;
}

export const EMPTY_CATALOG: Catalog = { segments: [], summary: 0, names: [], nextPre: 0 };

type SegmentRow = [
  id: number,
  base: number,
  end: number,
  records: number,
  bytes: number,
  documents: number,
  ...openEnds: number[],
];

export function encodeCatalog(catalog: Catalog): Buffer {
  const segments = catalog.segments.map(({ id, base, end, records, bytes, documents, openEnds }): SegmentRow => [
    id,
    base,
    end,
    records,
    bytes,
    documents,
    ...openEnds,
  ]);
  return Buffer.from(JSON.stringify({ ...catalog, segments }));
}

export function readCatalog(source: RecordSource, commit: number): Catalog {
  if (commit === 0) return EMPTY_CATALOG;
  const text = readMirrored(source, { id: commit, records: 1 }).toString();
  const stored = JSON.parse(text) as Omit<Catalog, 'segments'> & { segments: SegmentRow[] };
  const segments = stored.segments.map((row) => ({
    id: row[0],
    base: row[1],
    end: row[2],
    records: row[3],
    bytes: row[4],
    documents: row[5],
    openEnds: row.slice(6),
  }));
  return { ...stored, segments };
}

export function readSummary(source: RecordSource, catalog: Catalog): Summary {
  if (catalog.summary === 0) return new SummaryBuilder().build();
  return decodeSummary(readMirrored(source, { id: catalog.summary, records: 1 }));
}

/** The ids of all objects of the state, ascending. */
export function liveObjects(catalog: Catalog, commit: number): number[] {
  const ids = [...catalog.segments, ...catalog.names].map(({ id }) => id);
  return [...ids, catalog.summary, commit].filter((id) => id !== 0).sort((a, b) => a - b);
}
