/** The `twigdb` command: parses the arguments, runs one command and turns its outcome into an exit status. */
import { CommanderError } from 'commander';
import { TwigError } from '../index.js';
import { hintAtQuoting, protectQuery } from './arguments.js';
import { isClosedPipe } from './output.js';
import { createProgram } from './program.js';
import { interruptedStatus } from './terminal/interrupt.js';
import { describeError, showHints } from './terminal/messages.js';

const FAULT = 1;
const WRONG_USAGE = 2;

async function report(error: unknown): Promise<number> {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
  if (isClosedPipe(error)) return 0;
  process.stderr.write(describeError(error));
  if (error instanceof TwigError) {
    const { hintsOnArguments } = await import('./argument-hints.js');
    showHints(
      await hintsOnArguments(
        error,
        program.commands.find((command) => command.name() === args[0]),
      ),
    );
  }
  return error instanceof TwigError && error.code === 'INVALID_ARGUMENT' ? WRONG_USAGE : FAULT;
}

// With nothing left to run, this only spares Node taking its heap apart.
process.once('beforeExit', () => process.exit());

const args = process.argv.slice(2);
const program = createProgram(args[0]);
if (process.platform === 'win32') hintAtQuoting(program, args);
program.parseAsync(protectQuery(program, args), { from: 'user' }).catch(async (error: unknown) => {
  process.exitCode = interruptedStatus() ?? (await report(error));
});
