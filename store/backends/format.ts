/** What the heads of all backends share. */
import { TwigError } from '../../errors.js';

export const FORMAT_VERSION = 2;

/** Returns the version that the head's first line names, or NaN. */
export function assertKnownFormat(head: string, place: string): number {
  const version = Number(/^twigdb format (\d+)\n/.exec(head)?.[1]);
  if (!(version > FORMAT_VERSION)) return version;
  const message = `The store has format version ${version}, and this twigdb reads up to version ${FORMAT_VERSION}.`;
  throw new TwigError('STORE_VERSION', `${message} Use a newer twigdb.`, { file: place });
}

export function randomTag(): string {
  const half = (): string =>
    Math.floor(Math.random() * 2 ** 32)
      .toString(16)
      .padStart(8, '0');
  return half() + half();
}
