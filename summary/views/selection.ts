/** The part of a summary that `path` and `depth` ask for. Namespace declarations are never part of it. */
import { TwigError } from '../../errors.js';
import { ATTRIBUTE, ELEMENT, NAMESPACE, type NodeKind } from '../../xml/node-kind.js';
import { SummaryBuilder } from '../builder.js';
import { pathsBelow } from '../guidance/reach.js';
import { nearest } from '../guidance/spelling.js';
import type { Summary } from '../summary.js';

export interface SelectionOptions {
  /** Steps as the summary prints them, with `*`, `@*` and `//`. A name without a prefix matches in any namespace. */
  readonly path?: string;
  /** The levels to keep below each path selected, or below the documents. */
  readonly depth?: number;
}

/** Not asked for, but above a path that is. */
export const CONTEXT = 1;
export const SELECTED = 2;

export interface Selection {
  /** The paths that `path` names, ascending. */
  readonly roots: readonly number[];
  /** By path: 0, `CONTEXT` or `SELECTED`. */
  readonly state: Uint8Array;
}

export function select(summary: Summary, { path = '/', depth = Infinity }: SelectionOptions): Selection {
  if (!(depth >= 0) || Math.floor(depth) !== depth) {
    throw new TwigError('INVALID_ARGUMENT', `The depth must be a whole number from 0 up, not ${depth}.`);
  }
  const roots = findPaths(summary, path);
  const state = new Uint8Array(summary.size);
  const levelsLeft = new Int32Array(summary.size).fill(-1);
  for (const root of roots) {
    levelsLeft[root] = Math.min(depth, summary.size);
    for (let at = root; at >= 0 && state[at] === 0; at = summary.parent[at]) state[at] = CONTEXT;
  }
  for (let at = 0; at < summary.size; at++) {
    if (at > 0) levelsLeft[at] = Math.max(levelsLeft[at], levelsLeft[summary.parent[at]] - 1);
    if (levelsLeft[at] >= 0 && summary.kind[at] !== NAMESPACE) state[at] = SELECTED;
  }
  return { roots, state };
}

/** A summary of the selected paths and those above them. */
export function narrow(summary: Summary, { state }: Selection): Summary {
  const builder = new SummaryBuilder();
  const keys = new Int32Array(summary.size);
  for (let path = 0; path < summary.size; path++) {
    if (state[path] === 0) continue;
    const { uri, local, prefix } = summary.nameOf(path);
    if (path > 0)
      keys[path] = builder.child(keys[summary.parent[path]], summary.kind[path] as NodeKind, uri, local, prefix);
    builder.add(keys[path], summary.count[path], summary.holders[path], summary.first[path]);
  }
  return builder.build();
}

function findPaths(summary: Summary, text: string): number[] {
  let paths = [0];
  for (const { 1: slashes, 2: step, index } of text.matchAll(/(\/*)([^/]+)/g)) {
    const reached = pathsBelow(summary, paths, slashes.length > 1);
    paths = reached.filter((path) => isWritten(summary, path, step.trim()));
    if (paths.length === 0) throw noSuchPath(summary, text.slice(0, index), step, reached);
  }
  return paths;
}

function isWritten(summary: Summary, path: number, step: string): boolean {
  if (summary.step(path) === step) return true;
  const kind = step.startsWith('@') ? ATTRIBUTE : ELEMENT;
  const name = step.slice(kind === ATTRIBUTE ? 1 : 0);
  const { local } = summary.nameOf(path);
  return summary.kind[path] === kind && (name === '*' || name === local || name === `*:${local}`);
}

function noSuchPath(summary: Summary, found: string, step: string, reached: readonly number[]): TwigError {
  const steps = new Set(reached.map((path) => summary.step(path)));
  const near = nearest(step, steps).slice(0, 3);
  let advice = `There is: ${[...steps].slice(0, 10).join(', ')}${steps.size > 10 ? ', …' : '.'}`;
  if (steps.size === 0) advice = 'Nothing is there.';
  if (near.length > 0) advice = `Did you mean ${near.join(' or ')}?`;
  if (step.includes('[')) advice = 'A path of the summary has no predicates.';
  if (summary.names.some(({ local }) => local === step)) advice += ` To look at any depth, write //${step}.`;
  return new TwigError('INVALID_ARGUMENT', `The summary has no ${step} under ${found || '/'}. ${advice}`);
}
