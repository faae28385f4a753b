/** `checkXml`: a load that keeps no nodes and skips bad documents, so it finds just what a real load would. */
import { QUESTION_BUDGET } from '../basics/question-budget.js';
import { holdStreamErrors } from '../store/load/inputs/hold-errors.js';
import type { Projection } from '../store/load/projection.js';
import { Store } from '../store/store.js';
import { DOCUMENT } from '../xml/node-kind.js';
import { REPAIRS } from '../xml/report.js';
import { toSources } from './arguments.js';
import { toTwigError } from './failures.js';
import { optionsOf, readOptions } from './options.js';
import type { CheckXmlOptions, CheckXmlReport, Source } from './types/load.js';

const ONLY_DOCUMENTS: Projection = [{ from: 0, anyDepth: false, kind: DOCUMENT, local: null, keeps: 'nodes' }];

/** Says of anything that `db.load` takes whether it is well-formed. A bad document is a finding, and no rejection. */
export async function checkXml(
  source: Source | readonly Source[],
  given: CheckXmlOptions = {},
): Promise<CheckXmlReport> {
  holdStreamErrors(source);
  const sources = toSources(source);
  const options = optionsOf('checkXml()', readOptions('checkXml()', given));
  const store = await Store.open(undefined, { memoryBudget: QUESTION_BUDGET });
  try {
    const report = await store.load(sources, { ...options, skipBad: true, projection: ONLY_DOCUMENTS });
    const { documents, skipped: failures, warnings } = report;
    const repairs = report.repairs.map((repair) => ({ ...repair, message: REPAIRS[repair.kind] }));
    return { ok: failures.length === 0, documents: documents + failures.length, failures, warnings, repairs };
  } catch (error) {
    throw toTwigError(error);
  } finally {
    await store.close();
  }
}
