import type { Command } from 'commander';

/** Ends a command's `--help` with example argument lists. */
export function addExamples(command: Command, examples: readonly string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  twigdb ${example}`).join('\n')}`);
}
