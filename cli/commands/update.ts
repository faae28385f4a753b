/** `twigdb update`: on a store one commit, and on XML files an editor. */
import { closeSync, openSync, readSync, realpathSync, rmSync, statSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import type { Command } from 'commander';
import { isAddress } from '../../basics/addresses.js';
import { counted } from '../../basics/counted.js';
import { edit, TwigError, type Database, type EditedDocument, type QueryOptions } from '../../index.js';
import { addExamples } from '../examples.js';
import { expandGlobs } from '../files/globs.js';
import { refuseOverwriting } from '../files/overwriting.js';
import { isStore } from '../files/places.js';
import {
  addLockFlag,
  addQueryFlags,
  addSourceFlags,
  type InputFlags,
  type LockFlags,
  type QueryFlags,
} from '../flags.js';
import { readInputs } from '../inputs.js';
import { openOptions, queryOptions } from '../library-options.js';
import { splitOperands } from '../operands.js';
import { namingTheTarget, writeBeside, writeOutput } from '../output.js';
import { collectEarly, SMALL_CACHE, withStore } from '../source.js';
import { formatDuration } from '../terminal/figures.js';
import { note, showHints, warn } from '../terminal/messages.js';
import { whileShowingProgress } from '../terminal/progress.js';
import { warnOfNumbersAsText } from '../variable-warnings.js';

interface Flags extends InputFlags, QueryFlags, LockFlags {
  readonly output?: string;
  readonly inPlace?: boolean;
}

const WHY_UNCHANGED = 'The query found no target, or it has no insert, delete, replace or rename outside of "copy".';

export function defineUpdate(program: Command): void {
  const command = program
    .command('update')
    .description('insert, delete, replace or rename nodes, in a store or in XML files')
    .usage('[options] <source...> [query]')
    .argument('<source...>')
    .option('-o, --output <file>', 'for an XML file: write the changed document here, instead of printing it')
    .option('--in-place', 'for XML files: replace each with its changed form')
    .action(update);
  addExamples(addSourceFlags(addLockFlag(addQueryFlags(command))), [
    "update planets.xml 'delete nodes //note' -o plain.xml",
    `update space.twig 'replace value of node //moon[name = "Io"]/radius with 1821'`,
    'update planets.xml \'for $m in //moon return rename node $m as "satellite"\' --in-place',
  ]);
}

function wrongUsage(message: string): TwigError {
  return new TwigError('INVALID_ARGUMENT', message);
}

async function update(operands: string[], flags: Flags): Promise<void> {
  const { sources: written, text } = splitOperands(operands, flags);
  const sources = expandGlobs(written);
  warnOfNumbersAsText(text, flags);
  collectEarly();
  const [store] = sources.filter((source) => isAddress(source) || isStore(source));
  if (store !== undefined) {
    if (sources.length > 1)
      throw wrongUsage(`${store} is a store, which must be the only source. A query with spaces needs quotes.`);
    if (flags.output !== undefined)
      throw wrongUsage('An update changes the store itself, and has no output. "twigdb export" writes its documents.');
    return withStore(
      store,
      { ...openOptions(flags), cacheSize: SMALL_CACHE, create: false, queue: flags.queue },
      (db, signal) => updateStore(db, text, flags, signal),
    );
  }

  if (flags.inPlace && flags.output !== undefined) throw wrongUsage('Give -o or --in-place, not both.');
  if (sources.length > 1 && !flags.inPlace)
    throw wrongUsage('Several files need --in-place. A query with spaces needs quotes.');
  for (const source of sources) checkFile(source, flags);
  refuseOverwriting(
    flags.output,
    () => [...sources, flags.file, flags.dtd],
    'Write to another file, or give --in-place.',
  );
  return withStore(undefined, {}, async (db, signal) => {
    const options = await queryOptions(db, flags, signal);
    if (flags.inPlace) return editInPlace(sources, (file, use) => editFile(file, text, flags, options, use));
    if (/\.(gz|bz2|xz|zst|zip)$/i.test(flags.output ?? ''))
      warn(`${flags.output} gets plain XML, whatever its name. Pipe the output to a compressor.`);
    await editFile(sources[0], text, flags, options, (edited) =>
      writeOutput(edited.stream(), flags.output, { syntax: 'xml', cut: true }),
    );
  });
}

async function updateStore(db: Database, text: string, flags: Flags, signal: AbortSignal): Promise<void> {
  const started = Date.now();
  const options = await queryOptions(db, flags, signal);
  const { documents } = await whileShowingProgress((onQueryProgress) =>
    db.update(text, { ...options, onQueryProgress }),
  );
  note(`Changed ${counted(documents.length, 'document')} in ${formatDuration(Date.now() - started)}.`);
  if (documents.length > 0) return;
  note(WHY_UNCHANGED);
  showHints(await db.hints(text, options));
}

function checkFile(source: string, { inPlace }: Flags): void {
  const stats = source === '-' ? undefined : statSync(source, { throwIfNoEntry: false });
  if (source !== '-' && !stats)
    throw new TwigError('STORE_NOT_FOUND', `There is no store or XML at ${source}. A query with spaces needs quotes.`);
  if (stats?.isDirectory())
    throw wrongUsage(`${source} is no store. To edit the files in it, name them: '${source}/*.xml' with --in-place.`);
  if (inPlace && !(stats?.isFile() && startsAsXml(source))) {
    throw wrongUsage(
      `--in-place is for plain XML files, and ${source} is packed, a pipe or no XML. Write the result with -o.`,
    );
  }
}

/** In any encoding, with a byte-order mark or white space before it. No packed format begins with a tag. */
function startsAsXml(file: string): boolean {
  const head = Buffer.alloc(4096);
  const descriptor = openSync(file, 'r');
  try {
    return /^(\xef\xbb\xbf|[\0\xfe\xff]*)[\0\s]*</.test(head.toString('latin1', 0, readSync(descriptor, head)));
  } finally {
    closeSync(descriptor);
  }
}

type Use = (edited: EditedDocument) => Promise<void>;

/** No file is replaced before all are written, so that a failed update can be corrected and run again. */
async function editInPlace(
  files: readonly string[],
  editOne: (file: string, use: Use) => Promise<void>,
): Promise<void> {
  const partials = new Map<string, string>();
  try {
    for (const file of files) {
      const target = realpathSync.native(file);
      if (partials.has(target)) continue;
      await editOne(file, async (edited) => {
        if (!edited.changed) return;
        await namingTheTarget(
          file,
          async () => void partials.set(target, await writeBeside(edited.stream(), target, statSync(file), true)),
        );
      }).catch((error: unknown) => {
        if (files.length > 1) note(`No file has changed, since the update of ${file} failed.`);
        throw error;
      });
    }
    for (const [target, partial] of partials) await namingTheTarget(target, () => rename(partial, target));
  } finally {
    for (const partial of partials.values()) rmSync(partial, { force: true });
  }
}

async function editFile(file: string, text: string, flags: Flags, options: QueryOptions, use: Use): Promise<void> {
  const edited = await readInputs([file], flags, ([source], loading) => edit(source, text, { ...loading, ...options }));
  try {
    await use(edited);
    if (!edited.changed) note(`Nothing in ${file} has changed. ${WHY_UNCHANGED}`);
    showHints(edited.hints);
  } finally {
    await edited.close();
  }
}
