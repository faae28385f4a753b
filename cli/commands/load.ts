/** `twigdb load`. */
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { counted } from '../../basics/counted.js';
import { TwigError } from '../../index.js';
import { addExamples } from '../examples.js';
import { expandGlobs } from '../files/globs.js';
import { openOptions } from '../library-options.js';
import { formatBytes, formatDuration } from '../terminal/figures.js';
import {
  addInputFlags,
  addLockFlag,
  addQueueFlag,
  type InputFlags,
  type LockFlags,
  type ResourceFlags,
} from '../flags.js';
import { loadInputs } from '../inputs.js';
import { note } from '../terminal/messages.js';
import { withStore } from '../source.js';
import { wholeNumber } from '../flag-values.js';
import { isAddress } from '../../basics/addresses.js';

/** From so much XML on, the slower parser shows in the time. */
const NOTICEABLE_BYTES = 1_000_000;

export function defineLoad(program: Command): void {
  const command = program
    .command('load')
    .description('add XML files, archives, folders or - to a store, creating it if need be')
    .arguments('<store> <input...>')
    .option('--replace', 'replace documents that have the same name')
    .option('--threads <n>', 'the most threads that parse', wholeNumber(1))
    .action(load);
  addExamples(addInputFlags(addQueueFlag(addLockFlag(command)), 'Reading XML:'), [
    'load space.twig planets.xml --replace',
    "load kitchen.twig recipes/ --include 'le*.xml' --strip-whitespace",
  ]);
}

function load(store: string, operands: string[], flags: InputFlags & LockFlags & ResourceFlags): Promise<void> {
  const inputs = expandGlobs(operands);
  // A mistyped name should not leave an empty store behind.
  const missing = flags.skipBad
    ? undefined
    : inputs.find((input) => input !== '-' && !isAddress(input) && !existsSync(input));
  if (missing !== undefined) {
    throw new TwigError('INPUT_UNREADABLE', 'There is no such file or folder. Check the path.', { file: missing });
  }
  return withStore(store, { ...openOptions(flags), queue: flags.queue }, async (db, signal) => {
    const started = Date.now();
    const { documents, bytes, unpackedBytes, skipped, parsed } = await loadInputs(db, inputs, flags, signal);
    const size = formatBytes(bytes) + (unpackedBytes === bytes ? '' : `, ${formatBytes(unpackedBytes)} unpacked`);
    const loaded = `${counted(documents, 'document')} (${size}) in ${formatDuration(Date.now() - started)}`;
    note(`Loaded ${loaded}${skipped.length > 0 ? `, and skipped ${skipped.length}` : ''}.`);
    if (flags.parser !== undefined || parsed.sax >= NOTICEABLE_BYTES) {
      note(`The fast parser took ${formatBytes(parsed.fast)} of XML, and sax took ${formatBytes(parsed.sax)}.`);
    }
  });
}
