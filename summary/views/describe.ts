/** The summary as plain data, which is also its JSON format. */
import { TwigError } from '../../errors.js';
import { DOCUMENT, ELEMENT, KIND_NAMES } from '../../xml/node-kind.js';
import type { Cardinality, Summary } from '../summary.js';
import { select, SELECTED, type SelectionOptions } from './selection.js';
import { abridge, type PathKindName } from '../wording.js';
import type { ValueStats } from './stats.js';

export interface DescribeOptions extends SelectionOptions {
  /** A value from a path of attributes, text, comments or processing instructions. Empty if it has only white space. */
  readonly sample?: (path: number) => string | undefined;
  /** By path. */
  readonly stats?: ReadonlyMap<number, ValueStats>;
}

export interface PathDescription {
  /** Such as `/site/people/person/@id`. */
  readonly path: string;
  readonly kind: PathKindName;
  readonly count: number;
  readonly cardinality: Cardinality;
  /** 1 for a root element. */
  readonly depth: number;
  /** The local name, for the kinds that have one. */
  readonly name?: string;
  /** Present when the name is in a namespace. */
  readonly namespace?: string;
  readonly sample?: string;
  readonly stats?: ValueStats;
}

export interface SummaryDescription {
  readonly documents: number;
  /** In preorder. */
  readonly paths: PathDescription[];
}

const SAMPLE_LENGTH = 80;
/** Safely below the longest string that V8 can make. */
const MAX_JSON_LENGTH = 500_000_000;

export function describeSummary(summary: Summary, options: DescribeOptions = {}): SummaryDescription {
  const { state } = select(summary, options);
  const paths: PathDescription[] = [];
  const labelAtDepth = [''];
  for (let path = 1; path < summary.size; path++) {
    if (state[path] === 0) continue;
    const depth = summary.depth[path];
    labelAtDepth[depth] = `${labelAtDepth[depth - 1]}/${summary.step(path)}`;
    if (state[path] !== SELECTED) continue;
    const { local, uri } = summary.nameOf(path);
    const sample = hasValue(summary, path) ? options.sample?.(path) : undefined;
    paths.push({
      path: labelAtDepth[depth],
      kind: KIND_NAMES[summary.kind[path]] as PathKindName,
      count: summary.count[path],
      cardinality: summary.cardinality(path),
      depth,
      ...(local && { name: local }),
      ...(uri && { namespace: uri }),
      ...(sample && { sample: abridge(sample, SAMPLE_LENGTH) }),
      ...(options.stats?.has(path) && { stats: options.stats.get(path) }),
    });
  }
  return { documents: summary.count[0], paths };
}

export function hasValue(summary: Summary, path: number): boolean {
  return summary.kind[path] !== ELEMENT && summary.kind[path] !== DOCUMENT;
}

/** A path a line, so that it suits `grep` as well as `jq`. */
export function descriptionToJson({ documents, paths }: SummaryDescription): string {
  let length = 0;
  const lines = paths.map((path) => {
    const line = `\n    ${JSON.stringify(path)}`;
    if ((length += line.length + 1) > MAX_JSON_LENGTH) {
      throw new TwigError('LIMIT_EXCEEDED', 'The summary is too large for one JSON text. Narrow it by path or depth.');
    }
    return line;
  });
  return `{\n  "documents": ${documents},\n  "paths": [${lines.join(',')}\n  ]\n}\n`;
}
