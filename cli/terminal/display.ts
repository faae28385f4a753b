/** How the user wants results shown on a terminal. None of it touches a pipe or a file. */
import { fstatSync } from 'node:fs';
import type { Command } from 'commander';

/** `painted` text has its colours already, and nothing stored in it that could pass for one. */
export type Syntax = 'xml' | 'json' | 'box' | 'painted' | 'plain';

export interface View {
  readonly syntax?: Syntax;
  /** Output that may be long is cut, unless it is paged. */
  readonly cut?: boolean;
  /** Says how much there is in all, such as `12 items`. `isRead` if the output was read to its end. */
  readonly total?: (isRead: boolean) => Promise<string>;
}

export const display = {
  color: true,
  /** True pages long output, and false prints all of it. By default it is paged if a pager is named, and else cut. */
  pager: undefined as boolean | undefined,
  howToSeeAll: '--pager pages it, --no-pager prints it all, and -o FILE saves it.',
};

const FEWEST_LINES_SHOWN = 40;

export function addDisplayFlags(command: Command): Command {
  return command
    .optionsGroup('On a terminal:')
    .option('--pager', 'show long output in a pager, instead of cutting it')
    .option('--no-pager', 'print all of long output')
    .option('--no-color', 'no colours, as with NO_COLOR')
    .hook('preAction', () => {
      const { color, pager } = command.opts();
      Object.assign(display, { color, pager });
    });
}

/** Whether output for this `-o` goes to a terminal. Making `process.stdout` takes time, which a pipe is spared. */
export function isTerminal(file?: string): boolean {
  if (file !== undefined && file !== '-') return false;
  return (process.platform === 'win32' || fstatSync(1).isCharacterDevice()) && process.stdout.isTTY === true;
}

export function screenSize(): { columns: number; rows: number } {
  return { columns: process.stdout.columns || 80, rows: process.stdout.rows || 24 };
}

/** The command line of the pager, if one is to be used. */
export function chosenPager(): string | undefined {
  const named = process.env.TWIGDB_PAGER ?? process.env.PAGER;
  if (display.pager === undefined) return named || undefined;
  return display.pager ? named || (process.platform === 'win32' ? 'more' : 'less') : undefined;
}

/** The lines after which long output is cut. */
export function linesShown(): number {
  const cuts = display.pager === undefined && chosenPager() === undefined;
  return cuts ? Math.max(FEWEST_LINES_SHOWN, screenSize().rows - 4) : Infinity;
}

export function syntaxOf(format: string | undefined): Syntax {
  if (format === 'json' || format === 'jsonl') return 'json';
  if (format === 'tree') return 'painted';
  if (format === 'box') return format;
  return ['xml', 'xhtml', 'html', 'svg'].includes(format ?? '') ? 'xml' : 'plain';
}
