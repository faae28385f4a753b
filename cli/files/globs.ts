/** Expands the globs that a shell left alone: `cmd` and PowerShell expand none, and other shells none in quotes. */
import { existsSync, readdirSync, type Dirent } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type picomatch from 'picomatch';
import { TwigError } from '../../index.js';
import { isAddress } from '../../basics/addresses.js';

const WILDCARD = /[*?[{]/;
const SEPARATOR = process.platform === 'win32' ? /(?<=[/\\])/ : /(?<=\/)/;

/** As in a shell, a glob that matches nothing stays as it is. A name that exists is never taken for a glob. */
export function expandGlobs(inputs: readonly string[]): string[] {
  return inputs.flatMap((input) => {
    if (!WILDCARD.test(input) || isAddress(input) || existsSync(input)) return input;
    const { root } = path.parse(input);
    const matches = new Set(matchesBelow(root, input.slice(root.length).split(SEPARATOR)));
    return matches.size === 0 ? input : [...matches].sort();
  });
}

/** `prefix` is empty or ends in a separator, as do all steps but the last. */
function matchesBelow(prefix: string, steps: readonly string[]): string[] {
  if (steps.length === 0) return existsSync(prefix) ? [prefix] : [];
  const [step, ...rest] = steps;
  // A folder may have brackets in its name.
  if (!WILDCARD.test(step) || existsSync(prefix + step)) return matchesBelow(prefix + step, rest);
  const separator = step.endsWith('/') || step.endsWith(path.sep) ? step.slice(-1) : '';
  const glob = step.slice(0, step.length - separator.length);
  const matches = matcher(glob);
  const entries = entriesOf(prefix).filter(({ name }) => matches(name.normalize()));
  if (glob === '**' && rest.length > 0) {
    // Links are not folders here, so no circle is followed.
    const folders = entries.filter((entry) => entry.isDirectory());
    return matchesBelow(prefix, rest).concat(
      folders.flatMap(({ name }) => matchesBelow(prefix + name + separator, steps)),
    );
  }
  return entries.flatMap(({ name }) => matchesBelow(prefix + name + separator, rest));
}

function matcher(glob: string): (name: string) => boolean {
  const compile = createRequire(import.meta.url)('picomatch') as typeof picomatch;
  const nocase = process.platform === 'win32' || process.platform === 'darwin';
  // Parentheses, as in "report (2)*.xml", are part of the name.
  return compile(glob.normalize().replace(/[()|+]/g, '\\$&'), { nocase, nonegate: true, noextglob: true });
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder || '.', { withFileTypes: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EACCES' && code !== 'EPERM') return [];
    const message = `The folder cannot be read (${code}). Check its permissions.`;
    throw new TwigError('INPUT_UNREADABLE', message, { file: folder, cause: error });
  }
}
