/** `twigdb export`: documents to standard output, one into a file, or all of them into a folder. */
import type { Command } from 'commander';
import { addExamples } from '../examples.js';
import { documentChunks, exportToFolder } from '../export-documents.js';
import { namesFolder, windowsDevice } from '../files/places.js';
import { writeOutput } from '../output.js';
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
          await exportToFolder(db, names, output, signal);
        }
      }),
    );
  addExamples(command, ['export space.twig planets.xml', 'export space.twig -o backup/']);
}
