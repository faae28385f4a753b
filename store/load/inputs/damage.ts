/** Damage in packed data mostly shows as malformed XML before a checksum is reached. This finds the true cause. */
import type { TwigError } from '../../../errors.js';
import { PackingFault } from '../../../xml/input/compression/packing-fault.js';
import { FORMAT_BYTES, formatOf, isCompression } from '../../../xml/input/formats.js';
import { ByteStream, inputName, unreadable } from '../../../xml/input/source.js';
import type { LoadOptions } from '../options.js';
import { drain, isWorthVerifying } from './archives/archive.js';
import { randomInputOf } from './input-file.js';
import type { SourceDocument } from './source-document.js';

/** Damage may also look like a cut. Where a load goes on past a cut, that explains no earlier fault. */
export async function findDamage(
  { input, file, verify }: SourceDocument,
  { repair, skipBad }: LoadOptions,
): Promise<TwigError | undefined> {
  try {
    if (verify) await verify();
    else if (file) {
      const format = formatOf(await randomInputOf(file).read(0, FORMAT_BYTES));
      if (isCompression(format) && isWorthVerifying(format, file.bytes))
        await drain(new ByteStream(input, {}).blocks(0));
    }
  } catch (cause) {
    const error = unreadable(cause, inputName(input));
    const kind = error.cause instanceof PackingFault ? error.cause.kind : undefined;
    if (kind === 'damaged' || (kind === 'cut off' && !repair && !skipBad)) return error;
  }
  return undefined;
}
