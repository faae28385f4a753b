/** What goes to standard error: errors, warnings and hints, in colour only on a terminal. */
import { escapeControls } from '../../basics/controls.js';
import { counted } from '../../basics/counted.js';
import { messageFor, type OptionMention, type OptionNamer } from '../../basics/hints.js';
import { TwigError, type Hint } from '../../index.js';
import { display } from './display.js';

const COLOURS = { red: 31, yellow: 33, cyan: 36, faint: 2 } as const;

export function wantsColour(stream: NodeJS.WriteStream): boolean {
  return display.color && stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

export function paint(colour: keyof typeof COLOURS, text: string): string {
  return wantsColour(process.stderr) ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}

/** Messages quote file names and input, whose control characters must not reach the terminal. */
function printable(text: string): string {
  return escapeControls(text, () => '\uFFFD');
}

function indented(text: string): string {
  return `${printable(text).replace(/^/gm, '  ')}\n`;
}

export function describePlace(place: { file?: string; line?: number; column?: number }): string {
  if (place.file !== undefined) return [place.file, place.line, place.column].filter(Boolean).join(':');
  return place.line === undefined ? '' : `line ${place.line}, column ${place.column}`;
}

export function describeError(error: unknown, heading = 'error'): string {
  if (!(error instanceof TwigError))
    return `${paint('red', printable(heading))}: ${printable(String(error instanceof Error ? error.stack : error))}\n`;
  const place = describePlace(error);
  return (
    `${paint('red', printable(`${heading} ${error.code}`))}: ${printable(error.message)}\n` +
    (place && indented(`at ${place}`)) +
    (error.excerpt ? indented(error.excerpt) : '') +
    describeHints(error.hints ?? []) +
    (error.code === 'INTERNAL' && error.cause instanceof Error ? indented(String(error.cause.stack)) : '')
  );
}

export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function noteCut(text: string): void {
  process.stderr.write(`${paint('yellow', `… ${text}`)}\n${paint('faint', display.howToSeeAll)}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`${paint('yellow', 'warning')}: ${printable(text)}\n`);
}

export function warnOfFormulaGuard(cells: number): void {
  if (cells === 0) return;
  warn(
    `${counted(cells, 'cell')} got a leading ' so that a spreadsheet runs no formula. --no-formula-guard keeps the text as it is.`,
  );
}

const FLAGS = { ignoreNamespaces: '--ignore-ns', pivot: '--pivot' } as const;

export function nameAsFlag({ option, value }: OptionMention): string {
  return value === undefined ? FLAGS[option] : `${FLAGS[option]} '${value}'`;
}

function describeHints(hints: readonly Hint[], name: OptionNamer = nameAsFlag): string {
  const describe = (hint: Hint): string =>
    `${paint('cyan', 'hint')}: ${printable(messageFor(hint, name))}\n${hint.query ? indented(`try: ${hint.query}`) : ''}`;
  return hints.map(describe).join('');
}

export function showHints(hints: readonly Hint[], name?: OptionNamer): void {
  if (hints.length > 0) process.stderr.write(describeHints(hints, name));
}
