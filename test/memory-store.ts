/** A store in memory, built synchronously by the real parser and encoder, with segments and blocks as small as asked. */
import { corrupt } from '../store/damage.js';
import type { GroupInfo } from '../store/groups/group.js';
import { type NewGroup, Grouper } from '../store/groups/writing/grouper.js';
import { Linker } from '../store/load/linker.js';
import { BlockCache } from '../store/read/cache.js';
import { Snapshot } from '../store/read/snapshot.js';
import { StoreState } from '../store/read/store-state.js';
import type { RecordSource, RecordSink } from '../store/records.js';
import { type BlockSizes, BLOCK_SIZES } from '../store/segments/block-table.js';
import { asBuffer } from '../store/segments/bytes.js';
import { SegmentEncoder } from '../store/segments/encoding/segment-encoder.js';
import { SummaryBuilder } from '../summary/builder.js';
import type { Summary } from '../summary/summary.js';
import type { InternedName, XmlHandler } from '../xml/handler.js';
import type { InputOptions } from '../xml/options.js';
import { parseDocumentSync } from '../xml/parse.js';
import { newTreeNumber } from '../xquery/model/node.js';

export interface MemoryOptions extends Partial<BlockSizes> {
  /** A segment ends at the first safe place after this many nodes. By default all documents share one. */
  readonly segmentNodes?: number;
  readonly cacheSize?: number;
  readonly input?: InputOptions;
}

/** Sizes at which even a small document has many segments, blocks and records. */
export const TINY: MemoryOptions = { segmentNodes: 7, blockNodes: 2, blockBytes: 16, recordBytes: 24, groupBytes: 600 };

/** Records by object. A test damages one by changing or deleting it. */
export class MemoryRecords implements RecordSource, RecordSink {
  readonly compresses = false;
  readonly objects = new Map<number, (Uint8Array | undefined)[]>();

  read(segment: number, record: number): Buffer {
    const bytes = this.objects.get(segment)?.[record];
    if (bytes === undefined) throw corrupt(`record ${record} of segment ${segment} is missing`);
    return asBuffer(bytes);
  }

  add(group: NewGroup | null): void {
    for (const [id, records] of group?.objects ?? []) void this.write(id, records);
  }

  async write(segment: number, records: readonly Uint8Array[]): Promise<void> {
    this.objects.set(
      segment,
      records.map((record) => new Uint8Array(record)),
    );
  }
}

export interface MemoryStore {
  readonly records: MemoryRecords;
  readonly groups: readonly GroupInfo[];
  readonly summary: Summary;
  /** The `pre` of each document. */
  readonly documents: ReadonlyMap<string, number>;
}

export function idsFrom(first: number): () => number {
  return () => first++;
}

/** A lone document is named `doc.xml`. */
export function snapshotOf(documents: Record<string, string> | string, options: MemoryOptions = {}): Snapshot {
  return openMemoryStore(memoryStoreOf(documents, options), options.cacheSize);
}

/** Each call starts with an empty cache. */
export function openMemoryStore({ records, groups, summary, documents }: MemoryStore, cacheSize?: number): Snapshot {
  const cache = new BlockCache(cacheSize);
  const findDocument = (name: string) => documents.get(name);
  return new Snapshot(new StoreState({ source: records, groups, summary, tree: newTreeNumber(), cache, findDocument }));
}

export function memoryStoreOf(documents: Record<string, string> | string, options: MemoryOptions = {}): MemoryStore {
  const { segmentNodes = Infinity, input = {} } = options;
  const builder = new SummaryBuilder();
  const sizes = { ...BLOCK_SIZES, ...options };
  const linker = new Linker(builder, new Grouper(sizes, false, idsFrom(1)), 0);
  const records = new MemoryRecords();
  const pres = new Map<string, number>();
  const encoder = new SegmentEncoder(sizes, false);
  let nodes = 0;
  const flush = () => {
    records.add(linker.link(encoder.finish()));
    nodes = 0;
  };

  for (const [name, content] of Object.entries(typeof documents === 'string' ? { 'doc.xml': documents } : documents)) {
    const events: [keyof XmlHandler, unknown[]][] = [];
    const recorder = new Proxy({} as XmlHandler, {
      get:
        (_, event: keyof XmlHandler) =>
        (...args: unknown[]) =>
          event !== 'endStartTag' && events.push([event, args]),
    });
    const { idAttributes } = parseDocumentSync({ name, content }, recorder, input);
    const size = 1 + events.filter(([event]) => event !== 'endElement').length;
    if (nodes + size > segmentNodes) flush();
    pres.set(name, linker.nextPre + nodes++);
    encoder.startDocument(name);
    encoder.labelDocument({ idAttributes });
    const open: InternedName[] = [];
    for (const [event, args] of events) {
      if (size > segmentNodes && nodes >= segmentNodes && event !== 'attribute' && event !== 'namespace') {
        flush();
        encoder.continueDocument();
        for (const ancestor of open) encoder.openAncestor(ancestor);
      }
      if (event === 'startElement') open.push(args[0] as InternedName);
      if (event === 'endElement') open.pop();
      else nodes++;
      Reflect.apply(encoder[event], encoder, args);
    }
    encoder.endDocument();
    if (size > segmentNodes) flush();
  }
  flush();
  records.add(linker.grouper.finish());
  return { records, groups: linker.grouper.groups, summary: builder.build(), documents: pres };
}
