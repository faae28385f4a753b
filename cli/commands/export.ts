/** `twigdb export`: documents to standard output, one into a file, or all of them into a folder. */
import { lstatSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../basics/counted.js';
import { TwigError, type Database } from '../../index.js';
import { addExamples } from '../examples.js';
import { ignoresCase, placeFiles } from '../files/export-names.js';
import { isStore, namesFolder, windowsDevice } from '../files/places.js';
import { describeError, note } from '../terminal/messages.js';
import { namingTheTarget, replaceFile, writeOutput } from '../output.js';
import { withStore } from '../source.js';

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
        if (output === undefined || output === '-' || windowsDevice(output) || (oneFile && !namesFolder(output))) {
          await writeOutput(documentChunks(db, names, signal), output);
        } else {
          await exportAll(db, names, output, signal);
        }
      }),
    );
  addExamples(command, ['export space.twig planets.xml', 'export space.twig -o backup/']);
}

async function* documentChunks(db: Database, names: string[], signal: AbortSignal): AsyncGenerator<Buffer | string> {
  for (const name of names) {
    yield* db.export(name, { signal });
    yield '\n';
  }
}

/** A document that is damaged, or cannot be written, does not keep the others from being saved. */
async function exportAll(db: Database, names: string[], folder: string, signal: AbortSignal): Promise<void> {
  await namingTheTarget(folder, async () => void mkdirSync(folder, { recursive: true }));
  let written = 0;
  for (const [name, steps] of placeFiles(names, ignoresCase(folder))) {
    try {
      await namingTheTarget(path.join(folder, steps.join('/')), async () => {
        await replaceFile(documentChunks(db, [name], signal), makeFolders(folder, steps));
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

/** Makes the folders on the way to a file. Refuses to enter a store, or to pass through a link, which could lead anywhere. */
function makeFolders(folder: string, steps: string[]): string {
  let place = folder;
  for (const [depth, step] of steps.entries()) {
    if (isStore(place)) {
      const message = `${path.join(folder, steps.join('/'))} is in the store itself. Export into another folder.`;
      throw new TwigError('OUTPUT_UNWRITABLE', message);
    }
    place = path.join(place, step);
    if (depth === steps.length - 1) break;
    const existing = lstatSync(place, { throwIfNoEntry: false });
    if (!existing) mkdirSync(place);
    else if (!existing.isDirectory()) {
      throw new TwigError(
        'OUTPUT_UNWRITABLE',
        `${place} is a file or a link, not a folder. Export into an empty folder.`,
      );
    }
  }
  return place;
}
