/** From a file or a stream to partial trees: decompression, encoding, prolog and cutting, in bounded memory. */
import { Cutter } from './cutting/cutter.js';
import { originOf } from './dtd/prolog.js';
import { detectEncoding, HEAD_BYTES } from './input/encoding.js';
import { ByteStream } from './input/source.js';
import { Decoder } from './input/decoder.js';
import type { DocumentInput, InputOptions } from './options.js';
import type { PartialTree } from './partial-tree.js';

/**
 * Gives one tree or more, in order, and reads only as far as it is asked to. It throws for input that cannot be read
 * and for defects in the prolog. Other defects show when the trees are parsed.
 *
 * The caller may push the buffer of a parsed tree on `spares`. Filling it again is cheaper than filling fresh memory.
 */
export async function* cutDocument(
  input: DocumentInput,
  options: InputOptions = {},
  spares: ArrayBuffer[] = [],
): AsyncGenerator<PartialTree> {
  const origin = originOf(input);
  const stream = new ByteStream(input, options);
  let reading: { decoder: Decoder; cutter: Cutter } | undefined;
  for await (let block of stream.blocks(HEAD_BYTES)) {
    if (!reading) {
      const detected = detectEncoding(block, origin.file, stream.encoding);
      const decoder = new Decoder(detected, options.repair);
      reading = { decoder, cutter: new Cutter(origin, decoder, options, spares) };
      block = block.subarray(detected.markLength);
    }
    reading.cutter.append(reading.decoder.write(block));
    yield* readyTrees(reading.cutter, false, stream.consumed);
    if (reading.cutter.done) return;
  }
  const { decoder, cutter } = reading!;
  cutter.append(decoder.end());
  decoder.addWarning(stream.warning);
  yield* readyTrees(cutter, true, stream.consumed);
}

function* readyTrees(cutter: Cutter, ended: boolean, consumed: number): Generator<PartialTree> {
  for (let tree; (tree = cutter.next(ended, consumed));) yield tree;
}
