/** The files of a folder that a load takes. */
import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync, type Stats } from 'node:fs';
import path from 'node:path';
import { isDesktopFile } from '../../../basics/desktop-files.js';
import { TwigError } from '../../../errors.js';
import { formatOf } from '../../../xml/input/formats.js';
import type { LoadOptions } from '../options.js';
import { chooseFiles, type FileChoice } from './file-choice.js';

export function listFolder(folder: string, include: LoadOptions['include']): FileChoice {
  const names = filesBelow(folder).filter((name) => !isDesktopFile(name) || startsLikeXml(path.join(folder, name)));
  return chooseFiles(names, include);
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
  return (
    formatOf(head) !== undefined || /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\0\t\n\r ]*</.test(head.toString('latin1'))
  );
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
