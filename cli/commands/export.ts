/** `twigdb export`: documents to standard output, one into a file, or all of them into a folder. */
import { lstatSync, mkdirSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { TwigError, type Database } from '../../index.js';
import { addExamples } from '../examples.js';
import { counted } from '../terminal/figures.js';
import { describeError, note } from '../terminal/messages.js';
import { namingTheTarget, replaceFile, writeOutput } from '../output.js';
import { withStore } from '../source.js';

/** Most file systems take 255. The rest is room for `~2`. */
const MAX_STEP_BYTES = 248;

export function defineExport(program: Command): void {
  const command = program
    .command('export')
    .description('write documents back out as XML')
    .arguments('<store> [name]')
    .option('-o, --output <path>', 'a file for the named document, or without a name a folder for all')
    .action((store: string, name: string | undefined, { output }: { output?: string }) =>
      withStore(store, { readOnly: true }, async (db, signal) => {
        const names = name === undefined ? await db.documents() : [name];
        const oneFile = name !== undefined || (names.length === 1 && /\.xml$/i.test(output ?? ''));
        if (output === undefined || output === '-' || (oneFile && !isFolder(output))) {
          await writeOutput(documentChunks(db, names, signal), output);
        } else {
          await exportAll(db, realpathSync(store), names, output, signal);
        }
      }),
    );
  addExamples(command, ['export space.twig planets.xml', 'export space.twig -o backup/']);
}

function isFolder(output: string): boolean {
  try {
    return output.endsWith('/') || statSync(output).isDirectory();
  } catch {
    return false;
  }
}

async function* documentChunks(db: Database, names: string[], signal: AbortSignal): AsyncGenerator<Buffer | string> {
  for (const name of names) {
    yield* db.export(name, { signal });
    yield '\n';
  }
}

/** A document that is damaged, or cannot be written, does not keep the others from being saved. */
async function exportAll(
  db: Database,
  store: string,
  names: string[],
  folder: string,
  signal: AbortSignal,
): Promise<void> {
  await namingTheTarget(folder, async () => void mkdirSync(folder, { recursive: true }));
  let written = 0;
  for (const [name, steps] of placeFiles(names)) {
    try {
      await namingTheTarget(path.join(folder, ...steps), async () => {
        const file = makeFolders(folder, steps);
        if (realpathSync(path.dirname(file)) === store) {
          throw new TwigError('OUTPUT_UNWRITABLE', `${file} is in the store itself. Export into another folder.`);
        }
        await replaceFile(documentChunks(db, [name], signal), file);
      });
      if (steps.join('/') !== name) note(`${name} is written as ${steps.join('/')}`);
      written++;
    } catch (error) {
      if (signal.aborted || !(error instanceof TwigError)) throw error;
      process.stderr.write(describeError(error, `${name}: error`));
      process.exitCode = 1;
    }
  }
  note(`Exported ${written < names.length ? `${written} of ` : ''}${counted(names.length, 'document')} to ${folder}.`);
}

/**
 * Gives each name a path below the folder that no other has. Names that are plain paths keep them, so they go first.
 * In the others, steps such as `..` and characters that are unsafe in a file name become `_`, and long steps are cut.
 */
function placeFiles(names: string[]): Map<string, string[]> {
  const unsafe = process.platform === 'win32' ? /[\p{Cc}\\:*?"<>|]|[. ]$/gu : /[\p{Cc}\\]/gu;
  const folded = (file: string): string => (process.platform === 'linux' ? file : file.normalize().toLowerCase());
  const wishes = names.map((name) => {
    const steps = name.split('/').filter((step) => step !== '');
    const safe = steps.map((step) => (/^\.\.?$/.test(step) ? '_'.repeat(step.length) : step.replace(unsafe, '_')));
    return { name, file: safe.map(shortened).join('/') || '_' };
  });
  wishes.sort((a, b) => Number(a.file !== a.name) - Number(b.file !== b.name));
  const taken = new Set<string>();
  for (const { file } of wishes) {
    for (const slash of file.matchAll(/\//g)) taken.add(folded(file.slice(0, slash.index)));
  }
  const places = new Map<string, string[]>();
  for (const { name, file } of wishes) {
    let free = file;
    for (let copy = 2; taken.has(folded(free)); copy++) free = file.replace(/(\.xml)?$/, `~${copy}$1`);
    taken.add(folded(free));
    places.set(name, free.split('/'));
  }
  return places;
}

/** The extension is kept, so that a load of the folder finds the file. */
function shortened(step: string): string {
  if (Buffer.byteLength(step) <= MAX_STEP_BYTES) return step;
  const { read } = new TextEncoder().encodeInto(step, new Uint8Array(MAX_STEP_BYTES - 8));
  return step.slice(0, read) + (/\.xml$/i.exec(step)?.[0] ?? '');
}

/** Makes the folders on the way to a file, and refuses to pass through a link, which could lead anywhere. */
function makeFolders(folder: string, steps: string[]): string {
  let place = folder;
  for (const step of steps.slice(0, -1)) {
    place = path.join(place, step);
    const existing = lstatSync(place, { throwIfNoEntry: false });
    if (!existing) mkdirSync(place);
    else if (!existing.isDirectory()) {
      throw new TwigError(
        'OUTPUT_UNWRITABLE',
        `${place} is a file or a link, not a folder. Export into an empty folder.`,
      );
    }
  }
  return path.join(place, steps[steps.length - 1]);
}
