/**
 * Advice on a query. What a hint recommends is an option in the library, a flag in the command and a control on the
 * page, so a hint keeps its mentions of options as data, and each of those puts in its own words.
 */
import type { Hint, OptionMention, Wording } from '../errors.js';

export type { Hint, OptionMention, Wording };

export type OptionNamer = (mention: OptionMention) => string;

function nameInLibrary({ option, value }: OptionMention): string {
  return `The option { ${option}: ${value === undefined ? true : JSON.stringify(value)} }`;
}

function spell(wording: Wording, name: OptionNamer): string {
  return wording.map((piece) => (typeof piece === 'string' ? piece : name(piece))).join('');
}

export function hintOf(wording: Wording, query?: string): Hint {
  const namesOption = wording.some((piece) => typeof piece !== 'string');
  return {
    message: spell(wording, nameInLibrary),
    ...(query !== undefined && { query }),
    ...(namesOption && { wording }),
  };
}

export function wordingOf({ message, wording }: Hint): Wording {
  return wording ?? [message];
}

/** With spaces between those that are not empty. */
export function sentences(all: readonly (string | Wording)[]): Wording {
  return all
    .filter((sentence) => sentence.length > 0)
    .flatMap((sentence, index) => [index > 0 ? [' '] : [], sentence].flat());
}

/** The hint's message, with each option as `name` calls it. */
export function messageFor(hint: Hint, name: OptionNamer): string {
  return spell(wordingOf(hint), name);
}
