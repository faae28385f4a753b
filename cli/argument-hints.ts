/** After a failure: whether the command line was meant in another way. */
import type { Command } from 'commander';
import { open, TwigError, type Hint } from '../index.js';
import { eatenVariableHints } from './terminal/eaten-variables.js';

export async function hintsOnArguments(error: TwigError, command: Command | undefined): Promise<Hint[]> {
  const isOwnQuery = error.code === 'XPST0003' && error.file === undefined && command?.opts().file === undefined;
  const query = command?.args.at(-1);
  if (!isOwnQuery || query === undefined || error.hints) return [];

  const db = await open();
  const parses = (text: string): Promise<boolean> =>
    db.explain(text).then(
      () => true,
      (other: TwigError) => other.code !== 'XPST0003',
    );
  return eatenVariableHints(query, parses).finally(() => db.close());
}
