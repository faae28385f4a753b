/** In double quotes, a shell takes `$p` for a variable of its own and removes it. This finds the gaps that are left. */
import type { Hint } from '../../index.js';
import { shellWord } from './quoting.js';

const EATEN =
  'A variable seems to be missing. In double quotes the shell removes $name, so put the query in single quotes.';
const NAMES = 'xyzuvw';

const SKIPPED = String.raw`(?<skipped>"[^"]*"|'[^']*'|\(:[^]*?:\)|\b(?:text|node|comment|position|last|true|false)\(\)|<\/)`;
const WORD = String.raw`(?<![\w/@$.:-])`;
const BINDING = String.raw`(?<binding>(?:${WORD}(?:for|some|every|let|at|by)|,) +(?= (?:in\b|at\b|:=)))`;
const BEFORE_OPERAND = String.raw`${WORD}(?:in|where|by|return|satisfies|then|else|and|or|eq|ne|lt|le|gt|ge) |[,=+*] | [<>] |\w\(|[[{=]|\((?!\))`;
const AFTER_OPERAND = String.raw`[/[\])},]|$| (?:[=!<>*+-]|(?:return|where|order|let|for|and|or|then|else|eq|ne|lt|le|gt|ge|descending|ascending)\b)`;
const GAP = `${SKIPPED}|${BINDING}|(?:${BEFORE_OPERAND})(?=${AFTER_OPERAND})`;

/** The query with a guess at its variables, or null if none is bound. A path is taken to start from the latest `for`. */
function withVariables(query: string): string | null {
  let [count, latest, looping] = [0, '', ''];
  let root: string | undefined;
  const mended = query.replace(new RegExp(GAP, 'g'), (found: string, skipped, binding, offset: number) => {
    const rest = query.slice(offset + found.length);
    if (binding) {
      latest = `$${NAMES[count++] ?? `v${count}`}`;
      if (!rest.startsWith(' :=') || looping === '') looping = latest;
      return found + latest;
    }
    if (skipped || count === 0) return found;
    const firstStep = /^\/\/?[^/[\s]*/.exec(rest)?.[0];
    const isSource = found === 'in ' || query.startsWith(':= ', offset - 1);
    if (isSource && root === undefined) root = firstStep ?? '';
    if (firstStep === undefined) return found + latest;
    if (firstStep === root || (isSource && firstStep.startsWith('//'))) return found;
    // A variable is not in scope in its own source.
    return found + (found === 'in ' ? `$${NAMES[count - 2] ?? NAMES[0]}` : looping);
  });
  return count > 0 ? mended : null;
}

/** For a query from the command line that has a syntax error. */
export async function eatenVariableHints(query: string, parses: (query: string) => Promise<boolean>): Promise<Hint[]> {
  if (query.includes('$')) return [];
  const guess = withVariables(query);
  if (guess !== null) return [{ message: EATEN, query: (await parses(guess)) ? shellWord(guess) : undefined }];

  // Nothing binds it, so it was meant for --var, or was the shell's own and empty.
  const free = query.replace(
    /( [!<>]?[=<>] |[\w)][!<>]?[=<>]| (?:eq|ne|lt|le|gt|ge) |, )(?=[\])]| and | or )/g,
    '$1$$x',
  );
  if (free === query || !(await parses(free))) return [];
  return [{ message: EATEN, query: `${shellWord(free)} --var x=VALUE` }];
}
