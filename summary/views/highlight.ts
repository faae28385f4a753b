/** Marks the relevant paths of a query's pattern nodes, each node with a number of its own. */
import { counted } from '../../basics/counted.js';
import { ATTRIBUTE, ELEMENT, KIND_NAMES } from '../../xml/node-kind.js';
import { patternNodes, type PatternNode, type RelevantPaths, type TreePattern } from '../patterns/pattern.js';

export interface MatchedPattern {
  readonly pattern: TreePattern;
  readonly relevant: RelevantPaths;
}

export interface Mark {
  /** An index into `Highlight.nodes`. Views count from 1. */
  readonly node: number;
  /** Relevant, but minimisation showed that it need not be read. */
  readonly dropped: boolean;
}

export interface HighlightedNode {
  /** Such as `//item`. */
  readonly step: string;
  /** Such as `existential, 1 path, dropped`. */
  readonly detail: string;
  readonly paths: Int32Array;
}

export interface Highlight {
  readonly nodes: readonly HighlightedNode[];
  /** By path, with the marks that are not dropped first. */
  readonly marks: ReadonlyMap<number, readonly Mark[]>;
}

/** Tints that keep black text legible. The numbers tell nodes apart where the colours cannot. */
const TINTS = ['#ffd98a', '#a9d6f5', '#a8e0c2', '#f5b9d6', '#d2c4f2', '#f9b89c', '#dfe78e', '#9fe0e0'];

export function tintOf(node: number): string {
  return TINTS[node % TINTS.length];
}

export function highlight(patterns: readonly MatchedPattern[]): Highlight {
  const nodes: HighlightedNode[] = [];
  const marks = new Map<number, Mark[]>();
  for (const { pattern, relevant } of patterns) {
    for (const node of patternNodes(pattern)) {
      const paths = relevant.paths(node);
      const dropped = new Set(relevant.dropped(node));
      for (const path of paths) {
        const mark = { node: nodes.length, dropped: dropped.has(path) };
        marks.set(
          path,
          [...(marks.get(path) ?? []), mark].sort((a, b) => Number(a.dropped) - Number(b.dropped)),
        );
      }
      nodes.push({ step: stepOf(node), detail: detailOf(node, paths.length, dropped.size), paths });
    }
  }
  return { nodes, marks };
}

function stepOf({ axis, test }: PatternNode): string {
  const slashes = axis === 'child' ? '/' : '//';
  if (test.kind === ELEMENT) return slashes + (test.local ?? '*');
  if (test.kind === ATTRIBUTE) return `${slashes}@${test.local ?? '*'}`;
  return `${slashes}${test.kind === null ? 'node' : KIND_NAMES[test.kind]}(${test.local ?? ''})`;
}

function detailOf(node: PatternNode, paths: number, dropped: number): string {
  const parts = [node.optional ? `optional, ${node.role}` : node.role, counted(paths, 'path')];
  if (dropped > 0) parts.push(dropped === paths ? 'dropped' : `${dropped} dropped`);
  return parts.join(', ');
}
