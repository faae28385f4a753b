/** `twigdb shell` and `twigdb serve`. Their code loads only when they run. */
import { once } from 'node:events';
import type { Command } from 'commander';
import { TwigError } from '../../index.js';
import { addExamples } from '../examples.js';
import { seconds, wholeNumber } from '../flag-values.js';
import { addSourceFlags, type InputFlags, type ResourceFlags } from '../flags.js';
import { writeOutput } from '../output.js';
import { nameOfSources, refuseOverwritingSources, withSource } from '../source.js';
import { note, warn } from '../terminal/messages.js';

export function defineInteractiveCommands(program: Command): void {
  const shell = program
    .command('shell')
    .description('run queries one after another, with history and Tab completion')
    .argument('<source...>')
    .action(async (sources: string[], flags: InputFlags & ResourceFlags) => {
      if (sources.includes('-'))
        throw new TwigError(
          'INVALID_ARGUMENT',
          'The shell reads queries from standard input. Give it a store or a file.',
        );
      const { runShell } = await import('../shell/shell.js');
      await withSource(sources, flags, (db, signal) =>
        runShell(db, signal, flags, (file) => refuseOverwritingSources(file, db, sources, flags)),
      );
    });
  addExamples(addSourceFlags(shell), ['shell space.twig']);

  const serve = program
    .command('serve')
    .description('explore in a browser, through a read-only server on this machine')
    .argument('<source...>')
    .option('--port <n>', 'the port, or 0 for any free one', wholeNumber(0, 65535), 8944)
    .option('--timeout <seconds>', 'the longest time that a query may take', seconds, 30)
    .action(async (sources: string[], flags: InputFlags & ResourceFlags & { port: number; timeout: number }) => {
      const { startServer } = await import('../../server/server.js');
      await withSource(sources, flags, async (db, signal) => {
        const name = nameOfSources(sources);
        const { port, memoryBudget, threads } = flags;
        const server = await startServer(db, {
          name,
          port,
          timeout: flags.timeout * 1000,
          memoryBudget,
          threads,
          warn,
        });
        try {
          await writeOutput([`${server.url}\n`]);
          note(`Serving ${name} at this address. Ctrl-C stops.`);
          if (!signal.aborted) await once(signal, 'abort');
        } finally {
          await server.close();
        }
      });
    });
  addExamples(addSourceFlags(serve), ['serve space.twig --port 8080']);
}
