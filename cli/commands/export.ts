/** `twigdb export`: documents to standard output, one into a file, or all of them into a folder. */
import type { Command } from 'commander';
import { counted } from '../../basics/counted.js';
import { addExamples } from '../examples.js';
import { documentChunks, exportToFolder } from '../printing/export-documents.js';
import { namesFolder, windowsDevice } from '../files/places.js';
import { writeOutput } from '../output.js';
import { withStore } from '../source.js';
import { isTerminal } from '../terminal/display.js';

export function defineExport(program: Command): void {
  const command = program
    .command('export')
    .description('write documents back out as XML')
    .arguments('<store> [name]')
    .option('-o, --output <path>', 'a file for the named document, or without a name a folder for all')
    .option('--indent', 'indent the XML, as on a terminal')
    .option('--no-indent', 'print it as it is stored, also on a terminal')
    .action(
      (
        store: string,
        name: string | undefined,
        { output, indent = isTerminal(output) }: { output?: string; indent?: boolean },
      ) =>
        withStore(store, { readOnly: true }, async (db, signal) => {
          const names = name === undefined ? await db.documents() : [name];
          const oneFile = name !== undefined || (names.length === 1 && /\.xml$/i.test(output ?? ''));
          if (output === undefined || output === '-' || windowsDevice(output) || (oneFile && !namesFolder(output))) {
            const total = async (): Promise<string> => counted(names.length, 'document');
            await writeOutput(documentChunks(db, names, { signal, indent }), output, {
              syntax: 'xml',
              cut: true,
              total,
            });
          } else {
            await exportToFolder(db, names, output, { signal, indent });
          }
        }),
    );
  addExamples(command, ['export space.twig planets.xml', 'export space.twig -o backup/']);
}
