/** Writes stored documents out as XML: one after another, or each to its own file in a folder. */
import { lstatSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { counted } from '../../basics/counted.js';
import { TwigError, type Database } from '../../index.js';
import { ignoresCase, placeFiles } from '../files/export-names.js';
import { isStore } from '../files/places.js';
import { namingTheTarget, replaceFile } from '../output.js';
import { describeError, note } from '../terminal/messages.js';

interface Exporting {
  readonly signal: AbortSignal;
  readonly indent: boolean;
}

export async function* documentChunks(
  db: Database,
  names: string[],
  { signal, indent }: Exporting,
): AsyncGenerator<Buffer | string> {
  for (const name of names) {
    const document = db.export(name, { signal });
    yield* indent ? document.stream({ indent }) : document;
    yield '\n';
  }
}

/** A document that is damaged, or cannot be written, does not keep the others from being saved. */
export async function exportToFolder(db: Database, names: string[], folder: string, options: Exporting): Promise<void> {
  await namingTheTarget(folder, async () => void mkdirSync(folder, { recursive: true }));
  let written = 0;
  for (const [name, steps] of placeFiles(names, ignoresCase(folder))) {
    try {
      await namingTheTarget(path.join(folder, steps.join('/')), async () => {
        await replaceFile(documentChunks(db, [name], options), makeFolders(folder, steps));
      });
      if (steps.join('/') !== name) note(`${name} is written as ${steps.join('/')}`);
      written++;
    } catch (error) {
      if (options.signal.aborted || !(error instanceof TwigError)) throw error;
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
