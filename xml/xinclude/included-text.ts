/** The characters of a file that is included with `parse="text"`. */
import type { ExternalBytes } from '../dtd/external.js';
import { decodeUtf8 } from '../input/decode.js';
import { canonicalEncoding, isKnownEncoding, markedEncoding } from '../input/encoding.js';
import { transcodeWhole } from '../input/transcoder.js';
import { abridged, describeCharacter, FORBIDDEN_CHARACTERS } from '../names.js';
import { CURRENT_TAG } from '../parser/name-table.js';
import { Fault, Locator, startOf } from '../place.js';

/** A byte-order mark comes before `label`. Line ends are normalised, as in the text around it. */
export function includedText({ file, bytes }: ExternalBytes, label = 'UTF-8'): string {
  const [mark, encoding] = markedEncoding(bytes) ?? ['', canonicalEncoding(label)];
  if (!isKnownEncoding(encoding)) {
    throw new Fault(CURRENT_TAG, `The encoding "${abridged(label)}" of this include is not known.`, 'XML_ENCODING');
  }
  const advice = `The bytes here are not valid ${encoding}. Name the real encoding on the include, as encoding="…".`;
  const decoded = decodeUtf8(transcodeWhole(bytes.subarray(mark.length), encoding), encoding, false, advice);
  const { text } = decoded;
  const at = text.search(FORBIDDEN_CHARACTERS);
  const forbidden = (): Fault =>
    new Fault(
      at,
      `This file is included as text, but XML forbids the character ${describeCharacter(text.charCodeAt(at))}.`,
    );
  const fault = decoded.fault ?? (at < 0 ? undefined : forbidden());
  if (fault) throw new Locator(text, startOf(file)).error(fault);
  return text;
}
