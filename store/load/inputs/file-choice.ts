/** Which files of a folder and which members of an archive a load takes, and what it says of the others. */
import { createRequire } from 'node:module';
import type picomatch from 'picomatch';
import { counted } from '../../../basics/counted.js';
import { isArchiveName, isXmlFileName } from '../../../basics/xml-file-name.js';
import { TwigError } from '../../../errors.js';
import type { LoadOptions } from '../options.js';

/** Left out without a warning: hidden files, the parts of a DTD, and formats that are never XML. */
const NO_DOCUMENT = /(^|\/)\.|\.(dtd|ent|mod|md|csv|tsv|jsonl?|css|js|pdf|png|jpe?g|gif|tiff?)$/i;
/** So is what office documents and e-books have besides their content. */
const PACKAGING = /^mimetype$|\.(rels|bin|emf|wmf|vml|ttf|otf|odttf|woff2?)$|^manifest\.rdf$|^Configurations2\//i;
const KINDS_NAMED = 4;

type Test = (name: string) => boolean;

export interface FileChoice {
  readonly taken: string[];
  /** The files that may be documents too. It is empty if `include` made the choice. */
  readonly leftOut: string[];
}

export function chooseFiles(names: readonly string[], include: LoadOptions['include']): FileChoice {
  const tests = globsOf(include).map(testOf);
  if (tests.length > 0) return { taken: names.filter((name) => tests.some((test) => test(name))), leftOut: [] };
  return {
    taken: names.filter(isXmlFileName),
    leftOut: names.filter((name) => !isXmlFileName(name) && !NO_DOCUMENT.test(name)),
  };
}

export interface MemberChoice {
  readonly takes: Test;
  /** The globs that pick members. If there are none, the choice is the default. */
  readonly globs: readonly string[];
}

/** A glob that matches the archive itself stands for the default. Others match a member with or without `ARCHIVE/`. */
export function chooseMembers(include: LoadOptions['include'], archive: string): MemberChoice {
  const all = globsOf(include);
  const globs = all.filter((glob) => !testOf(glob)(archive));
  const tests = globs.map(testOf);
  const takesXml = globs.length === 0 || globs.length < all.length;
  const isPicked: Test = (path) => tests.some((test) => test(path) || test(`${archive}/${path}`));
  return { takes: (path) => (takesXml && isXmlFileName(path)) || isPicked(path), globs };
}

/** Whether the user should be told that this member was left out. */
export function mayBeDocument(member: string): boolean {
  return !NO_DOCUMENT.test(member) && !PACKAGING.test(member);
}

export function describeLeftOut(names: readonly string[], noun: 'file' | 'member'): string {
  const { listed, example } = kindsOf(names, noun);
  const nested = noun === 'file' ? ' It also picks archives.' : ' An archive within an archive must be unpacked first.';
  return (
    `Left out ${counted(names.length, noun)} not named *.xml (${listed}). ` +
    `Choose the ${noun}s with --include${example ? `, as in --include "*.xml" --include "*${example}"` : ''}.` +
    (names.some(isArchiveName) ? nested : '')
  );
}

/** For a folder or an archive that gives no document. */
export function describeAbsence(
  leftOut: readonly string[],
  globs: LoadOptions['include'],
  noun: 'file' | 'member',
): string {
  const wanted = globs?.length ? `that match ${String(globs)}` : 'named *.xml';
  const { listed, example } = kindsOf(leftOut, noun);
  return (
    `The ${noun === 'file' ? 'folder' : 'archive'} has no ${noun}s ${wanted}${listed && `, but others (${listed})`}. ` +
    `Pick others with --include${example ? `, as in --include "*${example}"` : ''}.`
  );
}

/** The commonest extensions with their counts, and the commonest that could be read. */
function kindsOf(names: readonly string[], noun: 'file' | 'member'): { listed: string; example?: string } {
  const counts = new Map<string, number>();
  for (const name of names) {
    const extension = /(\.xml)?\.\w+(\.(gz|bz2|xz|zst))?$/i.exec(name)?.[0] ?? '';
    counts.set(extension, (counts.get(extension) ?? 0) + 1);
  }
  const kinds = [...counts].sort(([, a], [, b]) => b - a);
  const listed = kinds
    .slice(0, KINDS_NAMED)
    .map(([extension, count]) => `${count} ${extension || 'without extension'}`);
  if (kinds.length > KINDS_NAMED) listed.push('others');
  const example = kinds.find(([extension]) => extension !== '' && (noun === 'file' || !isArchiveName(extension)))?.[0];
  return { listed: listed.join(', '), example };
}

function globsOf(include: LoadOptions['include']): readonly string[] {
  const globs = typeof include === 'string' ? [include] : (include ?? []);
  if (Array.isArray(globs) && globs.every((glob) => typeof glob === 'string' && glob !== '')) return globs;
  throw new TwigError('INVALID_ARGUMENT', 'The include option must be a glob such as "*.svg", or a list of globs.');
}

function testOf(glob: string): Test {
  const compile = createRequire(import.meta.url)('picomatch') as typeof picomatch;
  const test = compile(glob, { dot: true, basename: !glob.includes('/') });
  return (name) => test(name);
}
