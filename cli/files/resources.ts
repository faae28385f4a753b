/** The files of `--resource`, which are all that a query can read besides its sources and modules. */
import { existsSync, readFileSync } from 'node:fs';
import { TwigError } from '../../index.js';

/** A file is known to the query by the name before the last `=`, or else as it was typed. */
function readResource(given: string): [name: string, bytes: Buffer] {
  const equals = existsSync(given) ? -1 : given.lastIndexOf('=');
  const file = given.slice(equals + 1);
  try {
    return [equals < 0 ? file : given.slice(0, equals), readFileSync(file)];
  } catch (cause) {
    const reason = (cause as Error).message.split(',')[0];
    throw new TwigError('INPUT_UNREADABLE', `Cannot read the resource: ${reason}.`, { file, cause });
  }
}

export function readResources(given: readonly string[] = []): Record<string, Buffer> {
  return Object.fromEntries(given.map(readResource));
}
