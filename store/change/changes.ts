/** The changes to a store. Each is one transaction. Only a process that writes imports this file. */

import { TwigError } from '../../errors.js';
import { encodeSummary } from '../../summary/encodings/binary.js';
import { type Catalog, readSummary } from '../catalog/catalog.js';
import { NameIndex } from '../catalog/name-index.js';
import { Grouper, writeGroup } from '../groups/writing/grouper.js';
import { oldSegmentsOf, copySegment } from '../groups/writing/rewrite.js';
import { loadGroups, type ChangeLoadOptions } from '../load/load.js';
import type { LoadReport, Source } from '../load/options.js';
import type { RecordSource } from '../records.js';
import { BLOCK_SIZES } from '../segments/block-table.js';
import { Draft } from './draft.js';
import type { Transaction } from './transaction.js';

export { Transaction } from './transaction.js';

export async function load(
  transaction: Transaction,
  sources: Source | readonly Source[],
  options: ChangeLoadOptions,
): Promise<LoadReport> {
  const draft = new Draft(transaction);
  const outcome = await (options.loader ?? loadGroups)(sources, options, {
    sink: transaction,
    shared: transaction.shared,
    summary: draft.summary,
    newId: transaction.newId,
    nextPre: transaction.base.nextPre,
    checkName(name) {
      if (options.replace || draft.names.find(name) === undefined) return;
      const message = `The store already has a document named "${name}". Use --replace to swap it, or give another name.`;
      throw new TwigError('DOCUMENT_EXISTS', message);
    },
  });
  if (outcome.documents.length === 0) return outcome.report;
  await transaction.settle();
  draft.add(outcome.groups, outcome.documents, outcome.nextPre);
  // Only what was really loaded replaces anything: a bad file that was skipped leaves its old version alone.
  if (options.replace) await draft.remove(outcome.documents.flatMap(({ name }) => draft.names.find(name) ?? []));
  await draft.mergeTail();
  await draft.commit();
  return outcome.report;
}

export async function remove(transaction: Transaction, names: readonly string[]): Promise<void> {
  const draft = new Draft(transaction);
  const documents = [...new Set(names)].map((name) => {
    const document = draft.names.find(name);
    if (document !== undefined) return document;
    const message = `The store has no document named "${name}", so nothing was removed. "twigdb list" shows the names.`;
    throw new TwigError('DOCUMENT_NOT_FOUND', message);
  });
  if (documents.length === 0) return;
  await draft.remove(documents);
  await draft.commit();
}

/** The ways to change stored nodes. */
export type Editor = Pick<Draft, 'changeValues' | 'restructure'>;

/** `edit` tells whether it has changed anything. */
export async function update(transaction: Transaction, edit: (editor: Editor) => Promise<boolean>): Promise<void> {
  const draft = new Draft(transaction);
  if (await edit(draft)) await draft.commit();
}

/** Fills a store that has no commit with another's state. All of that is read and checked on the way. */
export async function copy(transaction: Transaction, source: RecordSource, catalog: Catalog): Promise<void> {
  const { compresses } = transaction;
  const grouper = new Grouper(BLOCK_SIZES, compresses, transaction.newId);
  for (const group of catalog.groups) {
    for (const segment of oldSegmentsOf(source, group)) {
      await writeGroup(transaction, grouper.add(copySegment(segment, compresses)));
    }
    // Lets the signal in.
    await new Promise((resolve) => setImmediate(resolve));
  }
  await writeGroup(transaction, grouper.finish());

  const summary = await transaction.writeMirrored([encodeSummary(readSummary(source, catalog))]);
  const { entries, records } = new NameIndex(source, catalog.names).withChanges(new Map(), true);
  const names = entries > 0 ? [{ id: await transaction.writeMirrored(records), records: records.length, entries }] : [];
  await transaction.commit({ groups: grouper.groups, summary, names, nextPre: catalog.nextPre }, false);
}

export async function compact(transaction: Transaction): Promise<void> {
  const draft = new Draft(transaction);
  await draft.mergeAll();
  await draft.commit(true);
}
