/** Verifies one committed state: every record, and the segments, the summary and the names against each other. */

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Summary } from '../summary/summary.js';
import { type Catalog, liveObjects, readSummary } from './catalog/catalog.js';
import { damagedRecords, type MirroredObject } from './mirrored.js';
import { type DocumentEntry, NameIndex } from './catalog/name-index.js';
import { meetsDamage, unlessDamaged } from './damage.js';
import { forEachPathCount } from './groups/path-counts.js';
import type { Span } from './groups/directory.js';
import { groupIndexAt, type GroupInfo } from './groups/group.js';
import { verifyGroups } from './groups/verify.js';
import type { RecordSource } from './records.js';

export interface CheckReport {
  /** Whether no fault was found. */
  readonly ok: boolean;
  /** How many documents and segments were checked. */
  readonly documents: number;
  readonly segments: number;
  /** What is wrong, a sentence each. A fault in a spare copy damages no document. */
  readonly faults: string[];
  /** The names of the documents that cannot be trusted to read, in load order. */
  readonly damaged: string[];
}

type FoundDocument = Omit<DocumentEntry, 'bytes'>;

export async function checkState(source: RecordSource, catalog: Catalog, commit: number): Promise<CheckReport> {
  const faults: string[] = [];
  const checkCopies = (what: string, object: MirroredObject): void => {
    const records = object.id === 0 ? [] : damagedRecords(source, object);
    if (records.length > 0)
      faults.push(`The ${what} (object ${object.id}) has damaged records: ${records.join(', ')}.`);
  };
  checkCopies('catalog', { id: commit, records: 1 });
  checkCopies('summary', { id: catalog.summary, records: 1 });
  for (const run of catalog.names) checkCopies('name index', run);
  for (const object of liveObjects(catalog, commit)) {
    if (meetsDamage(() => source.verify?.(object))) faults.push(`Object ${object} has a damaged table of records.`);
  }

  const listed = unlessDamaged(() => new NameIndex(source, catalog.names).all());
  const summary = unlessDamaged(() => readSummary(source, catalog));
  const { groups } = catalog;
  const found: FoundDocument[] = [];
  const unreadable: Span[] = summary === undefined ? [...groups] : [];
  for (const verdict of summary === undefined ? [] : verifyGroups(source, summary, groups)) {
    for (const fault of verdict.faults) faults.push(`Group ${verdict.group.id}: ${fault}`);
    if (verdict.unreadable) unreadable.push(verdict);
    for (const document of verdict.documents) found.push(document);
    await nextTurn();
  }

  const documents = listed ?? found;
  const isUnreadable = ({ pre, end }: FoundDocument): boolean => unreadable[groupIndexAt(unreadable, pre)]?.base < end;
  const damaged = new Set(documents.filter(isUnreadable).map(({ name }) => name));
  const sound = (entries: readonly FoundDocument[]): FoundDocument[] => entries.filter((entry) => !isUnreadable(entry));
  for (const name of listed === undefined ? [] : disagreements(sound(listed), sound(found))) {
    faults.push(`The name index and the segments disagree about "${name}".`);
    damaged.add(name);
  }
  const wrong = summary && unlessDamaged(() => wrongPaths(source, summary, groups));
  if (wrong?.length)
    faults.push(`The summary and the segments disagree about ${wrong.length} paths, first ${wrong[0]}.`);
  return {
    ok: faults.length === 0,
    documents: documents.length,
    segments: groups.reduce((sum, { segments }) => sum + segments, 0),
    // Several segments can meet one damaged record.
    faults: [...new Set(faults)],
    damaged: [...damaged],
  };
}

/** The names that are not in both lists with the same ID. */
function disagreements(listed: readonly FoundDocument[], found: readonly FoundDocument[]): string[] {
  const open = new Map(listed.map((entry) => [entry.name, entry]));
  const unlisted = found.filter(({ name, pre, end }) => {
    const entry = open.get(name);
    open.delete(name);
    return entry?.pre !== pre || entry.end !== end;
  });
  return [...unlisted.map(({ name }) => name), ...open.keys()];
}

/** Counts the paths again from the groups' directories. */
function wrongPaths(source: RecordSource, summary: Summary, groups: readonly GroupInfo[]): string[] {
  const counts = new Float64Array(summary.size);
  const holders = new Float64Array(summary.size);
  const firsts = new Float64Array(summary.size);
  const wrong: string[] = [];
  for (const group of groups) {
    forEachPathCount(source, group, (key, count, holding, first) => {
      const path = summary.pathOfKey(key);
      if (!(path >= 0)) return void wrong.push(`the unknown key ${key}`);
      if (counts[path] === 0) firsts[path] = first;
      counts[path] += count;
      holders[path] += holding;
    });
  }
  for (let path = 0; path < summary.size; path++) {
    const agrees =
      counts[path] === summary.count[path] &&
      holders[path] === summary.holders[path] &&
      firsts[path] === summary.first[path];
    // A label costs the depth of its path, and only the first is shown.
    if (!agrees) wrong.push(wrong.length === 0 ? summary.label(path) : '');
  }
  return wrong;
}
