/** Character expansion (Serialization 3.1, section 4): character maps, Unicode normalization, and what the encoding lacks. */
import { TwigError } from '../../errors.js';
import { replaceMatches } from '../model/string-builder.js';
import { encodingNamed, type Encoding } from './encodings.js';
import type { SerializationParameters } from './parameters.js';

/** Takes the output, piece by piece. No piece ends within a character. */
export type Write = (text: string) => void;
export type Escape = (text: string) => string;

const hexOf = (character: string): string => character.codePointAt(0)!.toString(16).toUpperCase();

export const characterReference = (character: string): string => `&#x${hexOf(character)};`;

export class Characters {
  readonly encodingName: string;
  readonly #has: Encoding['has'];
  readonly #form: string;
  readonly #replacements: ReadonlyMap<string, string>;
  readonly #mapped: RegExp | null;

  constructor(parameters: SerializationParameters) {
    this.encodingName = parameters.encoding ?? 'UTF-8';
    this.#has = encodingNamed(this.encodingName).has;
    this.#form = parameters['normalization-form'] ?? 'none';
    this.#replacements = new Map(parameters['use-character-maps']);
    const members = Array.from(this.#replacements.keys(), (character) => `\\u{${hexOf(character)}}`).join('');
    this.#mapped = members === '' ? null : new RegExp(`[${members}]|[^${members}]+`, 'gu');
  }

  /** Mapped characters become their strings, as they are. The rest is normalized and escaped. */
  expand(text: string, escape: Escape): string {
    if (!this.#mapped) return escape(this.normalized(text));
    return replaceMatches(text, this.#mapped, (piece) => {
      const replacement = this.#replacements.get(piece);
      return replacement === undefined ? escape(this.normalized(piece)) : this.literal(replacement);
    });
  }

  normalized(text: string): string {
    return this.#form === 'none' ? text : text.normalize(this.#form);
  }

  /** Puts `escape` of it for each character that the encoding lacks. All encodings have ASCII. */
  encodable(text: string, escape: Escape): string {
    const has = this.#has;
    return has
      ? replaceMatches(text, /\P{ASCII}/gu, (character) => (has(character) ? character : escape(character)))
      : text;
  }

  /** For text that has no way to escape a character, such as a name or a comment. */
  readonly literal: Escape = (text) => this.encodable(text, this.#refuse);

  readonly #refuse: Escape = (character) => {
    const lack = `The encoding ${this.encodingName} lacks the character "${character}" (U+${hexOf(character).padStart(4, '0')})`;
    throw new TwigError('SERE0008', `${lack}, which cannot be escaped where it stands. Use UTF-8.`);
  };
}
