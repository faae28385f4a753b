/**
 * A share of a load: some whole documents, or one range of a large one. Whoever loads it knows nothing of the store. It
 * numbers paths and positions from 0, uploads the blocks of its groups, and reports the rest for the coordinator to merge.
 */
import { packOf, uploadPack } from '../store/backends/objects/writer.js';
import type { GroupInfo } from '../store/groups/group.js';
import type { GroupIndex } from '../store/groups/writing/encode-group.js';
import type { SourceDocument } from '../store/load/inputs/sources.js';
import { Ledger, type LoadedDocument } from '../store/load/ledger.js';
import { Linker, type NodeRun } from '../store/load/linker.js';
import { grouperFor } from '../store/load/load.js';
import type { LoadOptions, LoadReport } from '../store/load/options.js';
import { type GroupSink, Pipeline } from '../store/load/pipeline.js';
import { network } from '../store/backends/network/bridge.js';
import type { PackPlace } from '../store/backends/network/remote-pack.js';
import { type PlainError, plainError } from '../store/plain-error.js';
import { SummaryBuilder } from '../summary/builder.js';
import { numberIn } from '../vectors/ranks.js';

export interface UploadedGroup {
  readonly info: GroupInfo;
  readonly index: GroupIndex;
  readonly pack: PackPlace;
}

export interface Share {
  readonly run: NodeRun;
  /** An open node that the share does not close has the end Infinity. */
  readonly groups: readonly UploadedGroup[];
  /** For a range: its stretch of the document. */
  readonly documents: readonly LoadedDocument[];
  readonly report: Pick<LoadReport, 'warnings' | 'repairs' | 'parsed'>;
  /** Of whole documents. */
  readonly sizes: Pick<LoadReport, 'bytes' | 'unpackedBytes'>;
  readonly skipped: readonly { readonly name: string; readonly error: PlainError }[];
}

/** The change that the packs are for. */
export interface Destination {
  readonly address: string;
  readonly prefix: string;
}

export async function loadShare(
  documents: SourceDocument[],
  options: LoadOptions,
  { address, prefix }: Destination,
): Promise<Share> {
  const summary = new SummaryBuilder();
  let ids = 0;
  const linker = new Linker(
    summary,
    grouperFor(options, true, () => ++ids),
    0,
  );
  if (documents[0].range?.start) linker.continueDocument();
  const ledger = new Ledger(linker, { documents, warnings: [] }, options);
  const uploaded = new Map<number, Omit<UploadedGroup, 'info'>>();
  const sink: GroupSink = {
    compresses: true,
    async take({ objects: [[id, records]], index }) {
      uploaded.set(id, { index, pack: await uploadPack(network(), address, prefix, packOf(records)) });
    },
  };
  await new Pipeline(ledger, sink, options).run(documents);

  const { warnings, repairs, parsed, skipped, bytes, unpackedBytes } = ledger.report(1);
  return {
    run: runOf(summary, linker),
    groups: linker.grouper.groups.map((info) => ({ info, ...uploaded.get(info.blocks)! })),
    documents: ledger.documents,
    report: { warnings, repairs, parsed },
    sizes: { bytes, unpackedBytes },
    skipped: skipped.map(({ name, error }) => ({ name, error: plainError(error) })),
  };
}

/** The share's keys are its local paths. */
function runOf(summary: SummaryBuilder, linker: Linker): NodeRun {
  const size = summary.keyLimit;
  const paths = Array.from({ length: size }, (_, key) => summary.describe(key));
  const column = (valueOf: (key: number) => number): Int32Array => new Int32Array(size).map((_, key) => valueOf(key));
  // One compressed file is one share, however many nodes it has.
  const wideColumn = (valueOf: (key: number) => number): Float64Array =>
    new Float64Array(size).map((_, key) => valueOf(key));
  const strings = new Map<string, number>();
  const names = (part: 'uri' | 'local' | 'prefix'): Int32Array =>
    column((key) => numberIn(strings, paths[key].name[part]));
  const [uri, local, label] = [names('uri'), names('local'), names('prefix')];
  return {
    nodes: linker.nextPre,
    paths: {
      size,
      parent: column((key) => paths[key].parent),
      kind: column((key) => paths[key].kind),
      uri,
      local,
      label,
      strings: [...strings.keys()],
    },
    counts: {
      count: wideColumn((key) => summary.count(key)),
      holders: column((key) => paths[key].holders),
      first: wideColumn((key) => summary.first(key)),
      last: wideColumn((key) => linker.lasts[key] ?? 0),
    },
    closedEnds: linker.closedBefore,
    openNodes: linker.openNodes,
  };
}
