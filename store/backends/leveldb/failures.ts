/** The errors of a store in a folder, worded once. */

import { statfsSync } from 'node:fs';
import { TwigError } from '../../../errors.js';
import { corrupt } from '../../damage.js';
import { codeOf } from '../../failures.js';

/** Damage to a file without which the store cannot be opened at all. */
export function brokenFile(file: string, what: string, cause?: unknown): TwigError {
  const advice = 'Nothing was changed. Put the file back, or restore the store from a backup.';
  return corrupt(what, { file, cause }, advice);
}

/** LevelDB passes on only the system's sentence, which Windows words in its own way. */
const NO_PERMISSION = /(permission|access( is)?) denied|not permitted|read-only file system|write.protected|EBUSY/i;
const NO_ROOM = /no space left|not enough (space|quota)|disk (is )?full|quota exceeded|file too large/i;

/** Recognises a full disk in any language. */
function isNearlyFull(folder: string): boolean {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize < 4 << 20;
  } catch {
    return false;
  }
}

/** Turns an error of the file system or of LevelDB into ours. */
export function storageFailure(folder: string, error: unknown): TwigError {
  if (error instanceof TwigError) return error;
  const cause = (error as Error).cause instanceof Error ? ((error as Error).cause as Error) : (error as Error);
  const reason = cause.message.trim();
  if (codeOf(cause) === 'LEVEL_CORRUPTION') return corrupt(`LevelDB reports "${reason}"`, { file: folder, cause });
  const details = { file: folder, cause };
  if (NO_PERMISSION.test(reason)) {
    const advice = 'Check who owns its folder, and that no other program holds its files.';
    return new TwigError('STORE_IO', `No permission to use the store (${reason}). ${advice}`, details);
  }
  const advice =
    NO_ROOM.test(reason) || isNearlyFull(folder)
      ? 'Free some space, or raise the limit, and try again.'
      : 'Check the disk and try again.';
  return new TwigError('STORE_IO', `The store could not be read or written (${reason}). ${advice}`, details);
}
