/** `twigdb completion`. */
import { Argument, type Command } from 'commander';
import { addExamples } from '../examples.js';
import { writeOutput } from '../output.js';

export function defineCompletion(program: Command): void {
  const command = program
    .command('completion')
    .description('print a script that makes Tab complete commands and flags')
    .addArgument(new Argument('<shell>', 'bash or zsh').choices(['bash', 'zsh']))
    .action(async (shell: 'bash' | 'zsh') => {
      const { bashScript, zshScript } = await import('../completion-scripts.js');
      await writeOutput([(shell === 'bash' ? bashScript : zshScript)(program)]);
    });
  addExamples(command, ['completion bash > twigdb.bash', 'completion zsh > _twigdb']);
}
