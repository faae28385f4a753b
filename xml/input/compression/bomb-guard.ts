/** Stops input that unpacks to far more than real XML does. docs/archives.md states the limit. */
import { PackingFault } from './packing-fault.js';

/** Far above what ordinary XML packs by. Deflate cannot pass 1,032, so a bomb that is made with it comes near that. */
export const MAX_UNPACKING_RATIO = 500;
export const UNPACKING_ALLOWANCE = 100_000_000;

/** Is told of further unpacked bytes, and of the further packed bytes that gave them. It throws past the limit. */
export type Guard = (unpacked: number, packed: number) => void;

export function bombGuard(): Guard {
  let credit = UNPACKING_ALLOWANCE;
  return (unpacked, packed) => {
    credit += packed * MAX_UNPACKING_RATIO - unpacked;
    if (credit >= 0) return;
    throw new PackingFault(
      'bomb',
      `The input unpacks to more than the limit of ${MAX_UNPACKING_RATIO} times its size, as a decompression bomb does. ` +
        'If you trust it, unpack it with another program, and pipe the XML in.',
    );
  };
}
