/** `twigdb SOURCE`, with no command: the summary, and commands to try on it. */
import type { Command } from 'commander';
import { TwigError, type Database, type SummaryPath } from '../../index.js';
import { addSourceFlags, type InputFlags } from '../flags.js';
import { namesInput } from '../operands.js';
import { writeOutput } from '../output.js';
import { withSource } from '../source.js';
import { addDisplayFlags } from '../terminal/display.js';
import { wantsColour } from '../terminal/messages.js';
import { commandLine, shellWord } from '../terminal/quoting.js';
import { isStore } from '../files/places.js';
import { isAddress } from '../../basics/addresses.js';
import { escapeControls } from '../../basics/controls.js';

/** Records lie near the root, and a deep store has very many paths. */
const LEVELS_SEARCHED = 5;

export function defineLook(program: Command): Command {
  const command = program.usage('[options] <source...>').argument('<source...>').action(look);
  return addDisplayFlags(addSourceFlags(command));
}

function look(sources: string[], flags: InputFlags): Promise<void> {
  const last = sources.at(-1)!;
  if (sources.length > 1 && (!namesInput(last) || /^[.*]$/.test(last)) && !last.endsWith('.xml')) {
    const hint = {
      message: 'A query needs the command query.',
      query: commandLine(['query', ...process.argv.slice(2)]),
    };
    throw new TwigError('INVALID_ARGUMENT', `There is no store or XML at ${last}.`, { hints: [hint] });
  }
  return withSource(sources, flags, async (db, signal) => {
    const tree = await db.renderSummary({ color: wantsColour(process.stdout), signal });
    await writeOutput([tree, `\nTry next:\n${await suggestions(db, sources)}`], undefined, { syntax: 'painted' });
  });
}

async function suggestions(db: Database, sources: readonly string[]): Promise<string> {
  // With any flags for reading it.
  const source = process.argv.slice(2).map(shellWord).join(' ');
  const records = likeliestRecords((await db.summary({ depth: LEVELS_SEARCHED })).paths);
  const isStored = isAddress(sources[0]) || isStore(sources[0]);
  const lines = [
    records && `query ${source} ${shellWord(`(${records})[1]`)}`,
    records && `table ${source} ${shellWord(records)}`,
    `summary ${source} --stats`,
    `shell ${source}`,
    `serve ${source}`,
    !isStored && `load data.twig ${source}`,
  ];
  return lines.map((line) => (line ? `  twigdb ${escapeControls(line)}\n` : '')).join('');
}

/** The outermost element that repeats and has parts, and of those the commonest. As a path that needs no prefixes. */
function likeliestRecords(paths: readonly SummaryPath[]): string | undefined {
  const steps: string[] = [];
  const repeatsAbove: boolean[] = [];
  let best: { path: string; score: number } | undefined;
  paths.forEach(({ kind, name, namespace, depth, count }, index) => {
    if (kind !== 'element') return;
    steps.length = depth - 1;
    steps.push(`${namespace ? '*:' : ''}${name!.split(':').at(-1)}`);
    repeatsAbove[depth] = repeatsAbove[depth - 1] || count > 1;
    const below = paths
      .slice(index + 1, index + 3)
      .filter((_, at, next) => next[0].depth > depth && next[at].depth > depth);
    const hasParts = below.some((part) => part.kind !== 'text');
    const score = count * (hasParts ? 4 : 1) * (repeatsAbove[depth - 1] ? 0 : 1);
    if (!best || score > best.score) best = { path: `/${steps.join('/')}`, score };
  });
  return best?.path;
}
