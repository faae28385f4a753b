/** The three changes to a store. Each is one transaction. Only a process that writes imports this file. */

import { TwigError } from '../../errors.js';
import { loadGroups } from '../load/load.js';
import type { LoadOptions, LoadReport, Source } from '../load/options.js';
import { Draft } from './draft.js';
import type { Transaction } from './transaction.js';

export { Transaction } from './transaction.js';

export async function load(
  transaction: Transaction,
  sources: Source | readonly Source[],
  options: LoadOptions,
): Promise<LoadReport> {
  const draft = new Draft(transaction);
  const outcome = await loadGroups(sources, options, {
    sink: transaction,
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

export async function compact(transaction: Transaction): Promise<void> {
  const draft = new Draft(transaction);
  await draft.mergeAll();
  await draft.commit(true);
}
