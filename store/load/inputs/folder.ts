/** Which files of a folder a load takes, and what it says of the others. */
import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync, type Stats } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type picomatch from 'picomatch';
import { counted } from '../../../basics/counted.js';
import { isDesktopFile } from '../../../basics/desktop-files.js';
import { isXmlFileName } from '../../../basics/xml-file-name.js';
import { TwigError } from '../../../errors.js';
import { isGzip } from '../../../xml/input/gzip.js';
import type { LoadOptions } from '../options.js';

/** Left out without a warning: hidden files, the parts of a DTD, and formats that are never XML. */
const NO_DOCUMENT = /(^|\/)\.|\.(dtd|ent|mod|md|csv|tsv|jsonl?|css|js|pdf|png|jpe?g|gif|tiff?)$/i;
const ARCHIVE = /\.(zip|7z|tar|tgz|tar\.gz|bz2|xz|zst)$/i;
const KINDS_NAMED = 4;

export interface FileChoice {
  readonly taken: string[];
  /** The files that may be documents too. It is empty if `include` made the choice. */
  readonly leftOut: string[];
}

export function listFolder(folder: string, include: LoadOptions['include']): FileChoice {
  const names = filesBelow(folder).filter((name) => !isDesktopFile(name) || startsLikeXml(path.join(folder, name)));
  return chooseFiles(names, include);
}

export function chooseFiles(names: readonly string[], include: LoadOptions['include']): FileChoice {
  const included = matcher(include);
  if (included) return { taken: names.filter(included), leftOut: [] };
  return {
    taken: names.filter(isXmlFileName),
    leftOut: names.filter((name) => !isXmlFileName(name) && !NO_DOCUMENT.test(name)),
  };
}

export function describeLeftOut(names: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const name of names) {
    const extension = /(\.xml)?\.\w+(\.gz)?$/i.exec(name)?.[0] ?? '';
    counts.set(extension, (counts.get(extension) ?? 0) + 1);
  }
  const kinds = [...counts].sort(([, a], [, b]) => b - a);
  const listed = kinds
    .slice(0, KINDS_NAMED)
    .map(([extension, count]) => `${count} ${extension || 'without extension'}`);
  if (kinds.length > KINDS_NAMED) listed.push('others');
  const example = kinds.find(([extension]) => extension !== '' && !ARCHIVE.test(extension))?.[0];
  return (
    `Left out ${counted(names.length, 'file')} not named *.xml or *.xml.gz (${listed.join(', ')}). ` +
    `Choose the files with --include${example ? `, as in --include "*.xml" --include "*${example}"` : ''}.` +
    (names.some((name) => ARCHIVE.test(name)) ? ' Unpack archives first.' : '')
  );
}

/** Null if it fails. Reading the file will then fail too, and say why. */
export function statOrNull(file: string): Stats | null {
  try {
    return statSync(file);
  } catch {
    return null;
  }
}

/** Keeps a real document that happens to have the name of a desktop file. */
function startsLikeXml(file: string): boolean {
  const head = Buffer.alloc(16);
  try {
    const descriptor = openSync(file, 'r');
    try {
      readSync(descriptor, head);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return false;
  }
  return isGzip(head) || /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\0\t\n\r ]*</.test(head.toString('latin1'));
}

/** Null if there are no globs. */
function matcher(include: LoadOptions['include']): ((name: string) => boolean) | null {
  const globs = typeof include === 'string' ? [include] : (include ?? []);
  if (!Array.isArray(globs) || globs.some((glob) => typeof glob !== 'string' || glob === '')) {
    throw new TwigError('INVALID_ARGUMENT', 'The include option must be a glob such as "*.svg", or a list of globs.');
  }
  if (globs.length === 0) return null;
  const compile = createRequire(import.meta.url)('picomatch') as typeof picomatch;
  const tests = globs.map((glob) => compile(glob, { dot: true, basename: !glob.includes('/') }));
  return (name) => tests.some((test) => test(name));
}

/** Paths below the folder, with `/` between their parts, in order. Symbolic links are followed, but not in circles. */
function filesBelow(folder: string): string[] {
  const names: string[] = [];
  const pending = [{ prefix: '', above: [] as string[] }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const current = path.join(folder, next.prefix);
    try {
      const real = realpathSync.native(current);
      if (next.above.includes(real)) continue;
      for (const entry of readdirSync(current, { withFileTypes: true })) {
        const name = next.prefix + entry.name;
        const target = entry.isSymbolicLink() ? statOrNull(path.join(folder, name)) : entry;
        if (target?.isDirectory()) pending.push({ prefix: `${name}/`, above: [...next.above, real] });
        else if (target === null || target.isFile()) names.push(name);
      }
    } catch (cause) {
      const message = `The folder cannot be read (${(cause as NodeJS.ErrnoException).code}). Check its permissions.`;
      throw new TwigError('INPUT_UNREADABLE', message, { file: current, cause });
    }
  }
  return names.sort();
}
