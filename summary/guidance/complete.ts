/** Completion of a path's next step, for the shell and the editor. */
import { ATTRIBUTE, ELEMENT, KIND_NAMES, NAMESPACE } from '../../xml/node-kind.js';
import { FN_NAMESPACE, functionNames } from '../../xquery/functions/registry.js';
import type { Summary } from '../summary.js';
import type { PathKindName } from '../wording.js';
import { cursorContext } from './cursor-context.js';
import { pathsBelow, pathsOnAxis, type Paths } from './reach.js';

export interface StepCompletion {
  /** As it would stand in the query: `name`, `@id`, `*:title`, `text()`. */
  readonly text: string;
  readonly kind: PathKindName;
  /** The nodes on all paths that the step leads to, without regard to predicates. */
  readonly count: number;
}

export interface Completions {
  /** A completion replaces the text from this offset to the cursor. */
  readonly from: number;
  /** In the order of the summary. */
  readonly steps: StepCompletion[];
}

const MAX_STEPS = 1000;
const LIBRARIES = [
  ['', FN_NAMESPACE],
  ['fn:', FN_NAMESPACE],
  ['math:', `${FN_NAMESPACE}/math`],
  ['map:', `${FN_NAMESPACE}/map`],
  ['array:', `${FN_NAMESPACE}/array`],
];
const CASTS = 'string integer decimal double boolean date dateTime time duration'.split(' ');

/** The steps that exist at the end of the text and begin with what is typed there, in any letter case. */
export function completeStep(summary: Summary, textBeforeCursor: string): Completions {
  const from = startOfWord(textBeforeCursor);
  const context = textBeforeCursor[from - 1] === '$' ? null : cursorContext(summary, textBeforeCursor.slice(0, from));
  if (!context) return { from, steps: [] };

  const typed = textBeforeCursor.slice(from).toLowerCase();
  const { axis } = context;
  const prefixes = prefixesOnRoots(summary);
  const steps = new Map<string, StepCompletion>();
  const reached = axis ? pathsOnAxis(summary, context.from, axis) : pathsBelow(summary, context.from, false);
  for (const { path, nodes } of groupByStep(summary, reached)) {
    const sign = summary.kind[path] === ATTRIBUTE && !axis ? '@' : '';
    const test = testFor(summary, path, prefixes);
    const spellings = [test, summary.nameOf(path).local || test];
    if (!spellings.some((spelling) => (sign + spelling).toLowerCase().startsWith(typed))) continue;
    const text = sign + test;
    const count = (steps.get(text)?.count ?? 0) + nodes;
    const kind = KIND_NAMES[summary.kind[path]] as StepCompletion['kind'];
    if (steps.has(text) || steps.size < MAX_STEPS) steps.set(text, { text, kind, count });
  }
  return { from, steps: [...steps.values()] };
}

/** The built-in functions that begin with the word at the end of the text, if an operand can start there. */
export function completeFunction(summary: Summary, textBeforeCursor: string): string[] {
  const from = startOfWord(textBeforeCursor);
  const [before, typed] = [textBeforeCursor.slice(0, from), textBeforeCursor.slice(from)];
  if (typed === '' || /[/$:]$/.test(before) || !cursorContext(summary, before)) return [];
  return LIBRARIES.filter(([prefix]) => prefix !== 'fn:' || typed.startsWith(prefix))
    .flatMap(([prefix, uri]) => functionNames(uri).map((local) => prefix + local))
    .concat(
      'position',
      'last',
      CASTS.map((type) => `xs:${type}`),
    )
    .filter((name, index, all) => name.startsWith(typed) && all.indexOf(name) === index)
    .sort();
}

/** For each kind and name, its first path and the nodes on all of them. */
function groupByStep({ kind, name, count }: Summary, paths: Paths): Iterable<{ path: number; nodes: number }> {
  const groups = new Map<number, { path: number; nodes: number }>();
  for (const path of paths) {
    const step = name[path] * KIND_NAMES.length + kind[path];
    const group = groups.get(step);
    if (group) group.nodes += count[path];
    else if (path > 0) groups.set(step, { path, nodes: count[path] });
  }
  return groups.values();
}

function startOfWord(text: string): number {
  const [word] = /(?<![\p{L}\p{N}\p{M}._·:-])@?(?:\*:)?[\p{L}\p{N}\p{M}._·:-]*$/u.exec(text) ?? [''];
  const axisEnd = word.lastIndexOf('::');
  return text.length - word.length + (axisEnd < 0 ? 0 : axisEnd + 2);
}

/** These are bound in a query without a declaration. */
function prefixesOnRoots(summary: Summary): Set<string> {
  const prefixes = new Set(['xml']);
  for (let root = 1; root < summary.size; root = summary.end[root]) {
    for (let child = root + 1; child < summary.end[root]; child = summary.end[child]) {
      if (summary.kind[child] === NAMESPACE) prefixes.add(summary.nameOf(child).local);
    }
  }
  return prefixes;
}

function testFor(summary: Summary, path: number, prefixes: ReadonlySet<string>): string {
  if (summary.kind[path] !== ELEMENT && summary.kind[path] !== ATTRIBUTE) return summary.step(path);
  const { uri, local, prefix } = summary.nameOf(path);
  if (!uri) return local;
  return `${prefix && prefixes.has(prefix) ? prefix : '*'}:${local}`;
}
