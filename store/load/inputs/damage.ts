/** Damage in packed data mostly shows as malformed XML before a checksum is reached. This finds the true cause. */
import type { TwigError } from '../../../errors.js';
import { PackingFault } from '../../../xml/input/compression/packing-fault.js';
import { ByteStream, inputName, unreadable } from '../../../xml/input/source.js';
import { drain, MAX_VERIFIED_BYTES } from './archives/archive.js';
import type { SourceDocument } from './source-document.js';

export async function findDamage({
  input,
  file,
  bytes,
  weight,
  verify,
}: SourceDocument): Promise<TwigError | undefined> {
  try {
    if (verify) await verify();
    else if (file && weight > bytes! && bytes! <= MAX_VERIFIED_BYTES) await drain(new ByteStream(input, {}).blocks(0));
  } catch (cause) {
    const error = unreadable(cause, inputName(input));
    if (error.cause instanceof PackingFault && error.cause.kind === 'damaged') return error;
  }
  return undefined;
}
