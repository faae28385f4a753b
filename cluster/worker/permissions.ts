/** Which stores and inputs a worker may touch. */
import path from 'node:path';
import { isS3 } from '../../basics/addresses.js';
import { TwigError } from '../../errors.js';
import { realPath } from '../../xml/dtd/external.js';

export class Permissions {
  /** Each ends with a separator. Null leaves it to the worker's credentials and to the system. */
  readonly #roots: readonly string[] | null;

  /** `allowed` are folders, and places in S3. */
  constructor(allowed: readonly string[] | undefined) {
    this.#roots = allowed?.map(asFolder) ?? null;
  }

  /** Links are followed first. */
  assertAllowed(place: string): void {
    const folder = asFolder(place);
    // A server may read `a/../b` as `b`.
    const climbs = isS3(place) && /\/\.\.?\//.test(folder);
    if (!climbs && (this.#roots?.some((root) => folder.startsWith(root)) ?? true)) return;
    throw new TwigError('WORKER_FAILED', 'It is not allowed to use this place. Start it with --allow for that.', {
      file: place,
    });
  }
}

function asFolder(place: string): string {
  if (isS3(place)) return `${place.replace(/\/+$/, '')}/`;
  return path.join(realPath(place) ?? path.resolve(place), path.sep);
}
