/** Hints as the page shows them: they name its controls, and not the options of the library. */
import { messageFor, type OptionMention } from '../basics/hints.js';
import type { Hint } from '../index.js';
import type { ShownHint } from './protocol.js';

const CONTROLS: Readonly<Record<OptionMention['option'], string>> = {
  ignoreNamespaces: 'The checkbox "Ignore namespaces"',
  pivot: 'A pivot in "twigdb table"',
};

export function showHint(hint: Hint): ShownHint {
  return { message: messageFor(hint, ({ option }) => CONTROLS[option]), query: hint.query };
}
