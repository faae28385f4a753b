/** `twigdb list`, `remove`, `check`, `compact` and `copy`. */
import { Option, type Command } from 'commander';
import { isS3 } from '../../basics/addresses.js';
import { counted } from '../../basics/counted.js';
import type { CopyOptions } from '../../index.js';
import { addExamples } from '../examples.js';
import { seconds } from '../flag-values.js';
import { addLockFlag, type LockFlags } from '../flags.js';
import { openOptions } from '../library-options.js';
import { writeOutput, type OutputFlags } from '../output.js';
import { withStore } from '../source.js';
import { formatBytes } from '../terminal/figures.js';
import { note } from '../terminal/messages.js';
import { defineCheck } from './check.js';

const outputOption = (): Option => new Option('-o, --output <file>', 'write to a file');

export function defineManagementCommands(program: Command): void {
  const define = (name: string, usage: string, description: string, example: string): Command =>
    addExamples(program.command(name).arguments(usage).description(description), [example]);

  define('list', '<store>', 'list the documents, in load order', 'list space.twig')
    .addOption(outputOption())
    .action(list);
  addLockFlag(define('remove', '<store> <name...>', 'remove documents', 'remove space.twig planets.xml')).action(
    remove,
  );
  defineCheck(program);
  addLockFlag(define('compact', '<store>', 'give back the space of removed documents', 'compact space.twig'))
    .option('--grace <seconds>', 'in S3: free only what has been garbage for so long, by default a day', seconds)
    .action(compact);
  define(
    'copy',
    '<from> <to>',
    'copy a store to a new folder, or to or from S3',
    'copy space.twig site/space --layout objects',
  )
    .addOption(new Option('--layout <layout>', 'write a folder as for S3, to put on a web server').choices(['objects']))
    .action(copy);
}

function writeLines(lines: readonly string[], { output }: OutputFlags<never>): Promise<void> {
  return writeOutput([lines.map((line) => `${line}\n`).join('')], output, { cut: true });
}

function list(store: string, flags: OutputFlags<never>): Promise<void> {
  return withStore(store, { readOnly: true }, async (db) => writeLines(await db.documents(), flags));
}

function remove(store: string, names: string[], flags: LockFlags): Promise<void> {
  return withStore(store, { ...openOptions(flags), create: false }, async (db, signal) => {
    await db.remove(names, { signal });
    note(`Removed ${counted(new Set(names).size, 'document')}.`);
  });
}

function compact(store: string, flags: LockFlags & { grace?: number }): Promise<void> {
  return withStore(store, { ...openOptions(flags), create: false }, async (db, signal) => {
    const { bytesBefore, bytesAfter } = await db.compact({ signal, grace: flags.grace && flags.grace * 1000 });
    note(`Compacted from ${formatBytes(bytesBefore)} to ${formatBytes(bytesAfter)}.`);
    if (isS3(store) && flags.grace === undefined) {
      note('Garbage of the last day is kept, for queries that may still run. If none does, --grace 0 frees it now.');
    }
  });
}

function copy(from: string, to: string, { layout }: CopyOptions): Promise<void> {
  return withStore(from, { readOnly: true }, async (db, signal) => {
    const { bytes } = await db.copy(to, { layout, signal });
    note(`Copied ${formatBytes(bytes)}.`);
  });
}
