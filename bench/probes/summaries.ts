/** Measures a store's summary: its four serialisations, the relevant paths of patterns, and the fan-in of its names. */
import { maxOf } from '../../basics/arrays.js';
import type { SummaryPath } from '../../index.js';
import { decodeSummary, encodeSummary } from '../../summary/encodings/binary.js';
import { decodeSummaryXml, encodeSummaryXml } from '../../summary/encodings/xml.js';
import { patternNodes, type PatternNode, type RelevantPaths } from '../../summary/patterns/pattern.js';
import { relevantPaths } from '../../summary/patterns/relevant-paths.js';
import type { Summary } from '../../summary/summary.js';
import { needsAnotherRun, warmTime } from '../statistics.js';
import { serve, type Job } from './library.js';
import { parsePattern } from './pattern-text.js';

export interface SummaryJob extends Job {
  /** The first is also timed from each serialisation. */
  readonly patterns: readonly string[];
}

export interface SummaryFigures {
  readonly elements: number;
  /** Of elements and attributes. */
  readonly paths: number;
  readonly fanIn: { readonly names: number; readonly most: number; readonly weighted: number };
  /** XML direct, XML pre-computed, binary direct, binary pre-computed. */
  readonly serialisations: readonly { readonly bytes: number; readonly ms?: number }[];
  readonly patterns: readonly { text: string; ms: number; entries: number; pairs: number }[];
}

function time(work: () => unknown, seconds: number): number {
  const times: number[] = [];
  while (needsAnotherRun(times, seconds)) {
    const started = performance.now();
    work();
    times.push(performance.now() - started);
  }
  return warmTime(times);
}

/** Both phases. Minimisation is lazy, so it is asked for. */
function findAndMinimize(summary: Summary, pattern: PatternNode): RelevantPaths {
  const relevant = relevantPaths(summary, pattern);
  for (const node of patternNodes(pattern)) relevant.dropped(node);
  return relevant;
}

function serialisations(summary: Summary): { bytes: number; decode(): Summary }[] {
  const xml = [false, true].map((precomputed) => encodeSummaryXml(summary, { precomputed }));
  const binary = [false, true].map((precomputed) => encodeSummary(summary, { precomputed }));
  return [
    ...xml.map((text) => ({ bytes: Buffer.byteLength(text), decode: () => decodeSummaryXml(text) })),
    ...binary.map((bytes) => ({ bytes: bytes.length, decode: () => decodeSummary(bytes) })),
  ];
}

function fanIn(paths: readonly SummaryPath[]): SummaryFigures['fanIn'] {
  const nameOf = ({ kind, namespace, name }: SummaryPath): string => `${kind} ${namespace} ${name}`;
  const pathsByName = new Map<string, number>();
  for (const path of paths) pathsByName.set(nameOf(path), (pathsByName.get(nameOf(path)) ?? 0) + 1);
  const weighted = paths.reduce((sum, path) => sum + path.count * pathsByName.get(nameOf(path))!, 0) / nodesOn(paths);
  return { names: pathsByName.size, most: maxOf(pathsByName.values()), weighted };
}

function nodesOn(paths: readonly SummaryPath[]): number {
  return paths.reduce((sum, { count }) => sum + count, 0);
}

await serve<SummaryJob>(async (db, { patterns, seconds }): Promise<SummaryFigures> => {
  const summary = decodeSummary(await db.renderSummary({ format: 'binary' }));
  const paths = (await db.summary()).paths.filter(({ kind }) => kind === 'element' || kind === 'attribute');
  const parsed = patterns.map(parsePattern);
  return {
    elements: nodesOn(paths.filter(({ kind }) => kind === 'element')),
    paths: paths.length,
    fanIn: fanIn(paths),
    serialisations: serialisations(summary).map(({ bytes, decode }) => ({
      bytes,
      ms: parsed[0] && time(() => findAndMinimize(decode(), parsed[0]), seconds),
    })),
    patterns: parsed.map((pattern, index) => {
      const { entries, pairs } = relevantPaths(summary, pattern);
      return { text: patterns[index], ms: time(() => findAndMinimize(summary, pattern), seconds), entries, pairs };
    }),
  };
});
