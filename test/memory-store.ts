/** A store in memory, built synchronously by the real parser and encoder, with segments and blocks as small as asked. */
import { corrupt } from '../store/damage.js';
import { Linker } from '../store/load/linker.js';
import { BlockCache } from '../store/read/cache.js';
import { Snapshot } from '../store/read/snapshot.js';
import { StoreState } from '../store/read/store-state.js';
import { asBuffer } from '../store/segments/bytes.js';
import { SegmentEncoder } from '../store/segments/encoding/segment-encoder.js';
import { BLOCK_SIZES } from '../store/segments/segment.js';
import type { BlockSizes, RecordSource, SegmentInfo, SegmentSink } from '../store/segments/segment.js';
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
export const TINY: MemoryOptions = { segmentNodes: 7, blockNodes: 2, blockBytes: 16, recordBytes: 24 };

/** Records by segment. A test damages one by changing or deleting it. */
export class MemoryRecords implements RecordSource, SegmentSink {
  readonly segments = new Map<number, (Uint8Array | undefined)[]>();

  read(segment: number, record: number): Buffer {
    const bytes = this.segments.get(segment)?.[record];
    if (bytes === undefined) throw corrupt(`record ${record} of segment ${segment} is missing`);
    return asBuffer(bytes);
  }

  async write(segment: number, records: readonly Uint8Array[]): Promise<void> {
    this.segments.set(
      segment,
      records.map((record) => new Uint8Array(record)),
    );
  }
}

export interface MemoryStore {
  readonly records: MemoryRecords;
  readonly segments: readonly SegmentInfo[];
  readonly summary: Summary;
  /** The `pre` of each document. */
  readonly documents: ReadonlyMap<string, number>;
}

/** A lone document is named `doc.xml`. */
export function snapshotOf(documents: Record<string, string> | string, options: MemoryOptions = {}): Snapshot {
  return openMemoryStore(memoryStoreOf(documents, options), options.cacheSize);
}

/** Each call starts with an empty cache. */
export function openMemoryStore({ records, segments, summary, documents }: MemoryStore, cacheSize?: number): Snapshot {
  const cache = new BlockCache(cacheSize);
  const findDocument = (name: string) => documents.get(name);
  return new Snapshot(
    new StoreState({ source: records, segments, summary, tree: newTreeNumber(), cache, findDocument }),
  );
}

export function memoryStoreOf(documents: Record<string, string> | string, options: MemoryOptions = {}): MemoryStore {
  const { segmentNodes = Infinity, input = {} } = options;
  const builder = new SummaryBuilder();
  const linker = new Linker(builder, 1, 0);
  const records = new MemoryRecords();
  const pres = new Map<string, number>();
  const encoder = new SegmentEncoder({ ...BLOCK_SIZES, ...options });
  let nodes = 0;
  const flush = () => {
    const segment = linker.link(encoder.finish());
    if (segment) void records.write(segment.info.id, segment.records);
    nodes = 0;
  };

  for (const [name, content] of Object.entries(typeof documents === 'string' ? { 'doc.xml': documents } : documents)) {
    const events: [keyof XmlHandler, unknown[]][] = [];
    const recorder = new Proxy({} as XmlHandler, {
      get:
        (_, event: keyof XmlHandler) =>
        (...args: unknown[]) =>
          events.push([event, args]),
    });
    const { idAttributes } = parseDocumentSync({ name, content }, recorder, input);
    const size = 1 + events.filter(([event]) => event !== 'endElement').length;
    if (nodes + size > segmentNodes) flush();
    pres.set(name, linker.nextPre + nodes++);
    encoder.startDocument(name);
    encoder.declareIdAttributes(idAttributes);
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
  return { records, segments: linker.segments, summary: builder.build(), documents: pres };
}
