/** Parsers for the values of flags. Commander names the flag in front of their messages. */
import { InvalidArgumentError } from 'commander';

export type Pair = readonly [name: string, value: string];

export function wholeNumber(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least}${most < Infinity ? ` to ${most}` : ''}.`);
  };
}

export function seconds(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds, such as 2.5.');
}

/** In bytes. A kilobyte has 1,024, as in the messages about a budget. */
export function size(text: string): number {
  const [, amount, prefix] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?|b)?$/i.exec(text) ?? [];
  if (amount === undefined) throw new InvalidArgumentError('Give a size, such as 200MB or 2GB.');
  return Math.floor(Number(amount) * 1024 ** (prefix ? 1 + 'kmgt'.indexOf(prefix.toLowerCase()) : 0));
}

export function collectTexts(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function collectPairs(text: string, earlier: Pair[] = []): Pair[] {
  const equals = text.indexOf('=');
  if (equals < 0) throw new InvalidArgumentError('Give a name, then =, then the value.');
  return [...earlier, [text.slice(0, equals), text.slice(equals + 1)]];
}
