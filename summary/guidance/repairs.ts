/** What a step that cannot exist may have been meant for, and how its text would have to change. */
import { sentences, type Wording } from '../../basics/hints.js';
import type { QName } from '../../xml/handler.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';
import type { AxisStep } from '../../xquery/syntax/ast.js';
import type { QueryModule } from '../../xquery/syntax/module.js';
import type { Summary } from '../summary.js';
import { abridge } from '../wording.js';
import { pathsBelow, pathsOnAxis, type Paths } from './reach.js';
import { nearest } from './spelling.js';

export interface FailedStep {
  readonly step: AxisStep;
  /** The paths that it starts from, before any `//`. */
  readonly context: Paths;
  /** It follows `//`. */
  readonly anyDepth: boolean;
  /** The paths on its axis, none of which passes its test. */
  readonly reached: Paths;
}

export interface Repair {
  /** Where the repaired step leads. */
  readonly paths: Paths;
  /** In place of the step's axis and test. */
  readonly text: string;
  readonly explanation: Wording;
}

/** A step's text up to its predicates. `axis` is `@`, `name::` or empty. */
export interface WrittenStep {
  readonly axis: string;
  readonly text: string;
  readonly isNameTest: boolean;
}

const NAME = String.raw`(?:\*|[\p{L}_][\p{L}\p{N}\p{M}._·-]*)`;
const STEP = String.raw`(@\s*|[a-z-]+\s*::\s*)?(?:\.\.|(?:Q\{[^}]*\}|${NAME}:)?${NAME})(\s*\((?!:)[^)]*\))?`;

export function writtenStep(query: string, step: AxisStep): WrittenStep {
  const pattern = new RegExp(STEP, 'uy');
  pattern.lastIndex = step.offset;
  const [text = '', axis = '', brackets] = pattern.exec(query) ?? [];
  return { axis, text, isNameTest: text !== '' && brackets === undefined };
}

/** One way to have gone wrong: the paths to look among, and what separates them from the step as it is written. */
interface Neighbourhood {
  readonly paths: Paths;
  readonly otherKind: boolean;
  readonly deeper: boolean;
}

/** The likeliest first: the right name in a wrong place is likelier than a wrong name. */
export function findRepairs(summary: Summary, module: QueryModule, failure: FailedStep): Repair[] {
  const { local } = failure.step.test;
  const written = writtenStep(module.text, failure.step);
  if (local === null || !written.isNameTest) return [];
  const exact: Repair[] = [];
  const near: Repair[] = [];
  for (const neighbourhood of neighbourhoods(summary, failure, written)) {
    const byLocal = new Map<string, number[]>();
    for (const path of neighbourhood.paths) {
      const name = summary.nameOf(path).local;
      if (!byLocal.get(name)?.push(path)) byLocal.set(name, [path]);
    }
    for (const name of nearest(local, byLocal.keys()).slice(0, 3)) {
      const repair = repairTo(summary, module, failure.step, written, { ...neighbourhood, paths: byLocal.get(name)! });
      (name.toLowerCase() === local.toLowerCase() ? exact : near).push(repair);
    }
  }
  const text = local === 'text' ? failure.reached.filter((path) => summary.kind[path] === TEXT) : [];
  if (text.length > 0)
    exact.push({ paths: text, text: `${written.axis}text()`, explanation: ['Text is written text().'] });
  return [...exact, ...near];
}

/** Makes a string of a name that something is compared with, unless `other` finds that very name nearby. */
export function quoting(
  summary: Summary,
  module: QueryModule,
  step: AxisStep,
  other: Repair | undefined,
): Repair | null {
  const { axis, text, isNameTest } = writtenStep(module.text, step);
  if (axis !== '' || !isNameTest || (other && summary.nameOf(other.paths[0]).local === step.test.local)) return null;
  return {
    paths: [],
    text: `"${text}"`,
    explanation: [`Text needs quotes: without them, ${text} is the name of an element.`],
  };
}

function neighbourhoods(summary: Summary, failure: FailedStep, written: WrittenStep): Neighbourhood[] {
  const { step, context, anyDepth, reached } = failure;
  const kind = step.test.kind;
  const ofKind = (paths: Paths, otherKind: boolean): Paths =>
    paths.filter((path) => summary.kind[path] === ((kind === ATTRIBUTE) !== otherKind ? ATTRIBUTE : ELEMENT));
  const found = [{ paths: ofKind(reached, false), otherKind: false, deeper: false }];
  if (written.axis.includes('::')) return found;
  found.push({ paths: ofKind(pathsBelow(summary, context, anyDepth), true), otherKind: true, deeper: false });
  if (anyDepth) return found;
  const deeper = pathsBelow(summary, pathsOnAxis(summary, context, 'child'), true);
  return [
    ...found,
    ...[false, true].map((otherKind) => ({ paths: ofKind(deeper, otherKind), otherKind, deeper: true })),
  ];
}

function repairTo(
  summary: Summary,
  module: QueryModule,
  step: AxisStep,
  written: WrittenStep,
  to: Neighbourhood,
): Repair {
  const { uri, local } = step.test;
  const inNamespace = to.paths.filter((path) => uri === null || summary.nameOf(path).uri === uri);
  const paths = inNamespace.length > 0 ? inNamespace : to.paths;
  const name = summary.nameOf(paths[0]);
  const isAttribute = summary.kind[paths[0]] === ATTRIBUTE;
  const shown = summary.step(paths[0]);

  const reasons: (string | Wording)[] = [];
  if (name.local !== local) {
    const onlyCase = name.local.toLowerCase() === local!.toLowerCase();
    reasons.push(onlyCase ? `Letter case counts: the data has ${shown}.` : `Did you mean ${shown}?`);
  }
  if (to.otherKind) reasons.push(`${name.local} is an ${isAttribute ? 'attribute' : 'element'} there.`);
  if (to.deeper)
    reasons.push(`It lies deeper, as at ${abridge(summary.label(paths[0]), 200)}, and // looks at any depth.`);
  const staysInNamespace = inNamespace.length > 0;
  if (!staysInNamespace) {
    const where = name.uri ? `the ${name.prefix ? '' : 'default '}namespace ${abridge(name.uri, 200)}` : 'no namespace';
    reasons.push([
      `${name.local} is in ${where}. `,
      { option: 'ignoreNamespaces' },
      ' matches names in any namespace.',
    ]);
  }

  const qualifier = written.text.slice(written.axis.length, written.text.length - local!.length);
  const keepsQualifier = staysInNamespace && (qualifier !== '' || !to.otherKind || uri === null);
  const test = keepsQualifier ? qualifier + name.local : nameTest(module, name, isAttribute);
  const axis = to.otherKind ? (isAttribute ? '@' : '') : written.axis;
  const descent = module.text.slice(0, step.offset).trimEnd().endsWith('/') ? '/' : './/';
  return { paths, text: (to.deeper ? descent : '') + axis + test, explanation: sentences(reasons) };
}

/** The plainest test that matches the name in this query. */
function nameTest(module: QueryModule, { uri, local, prefix }: QName, isAttribute: boolean): string {
  if (uri === (isAttribute ? '' : (boundTo(module, '') ?? ''))) return local;
  if (prefix && boundTo(module, prefix) === uri) return `${prefix}:${local}`;
  return module.xpath1 ? `*[local-name() = '${local}']` : `*:${local}`;
}

function boundTo(module: QueryModule, prefix: string): string | undefined {
  try {
    return module.namespaces(prefix);
  } catch {
    // The documents disagree about the prefix, so a suggestion must do without it.
    return undefined;
  }
}
