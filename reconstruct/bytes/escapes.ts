/** The characters that each output syntax replaces. All are ASCII, so UTF-8 can be escaped without decoding it. */

import { ESCAPED_IN_ATTRIBUTE, ESCAPED_IN_TEXT, reference } from '../../xquery/serialize/escape.js';

export class Escapes {
  /** By byte: 1 if it has a replacement. */
  readonly needed = new Uint8Array(256);
  readonly #replacements: string[] = [];
  readonly #pattern: RegExp;

  /** `pattern` is global, and matches single characters. */
  constructor(pattern: RegExp, replace: (character: string) => string) {
    this.#pattern = pattern;
    for (const [character] of ESCAPABLE.matchAll(pattern)) {
      this.needed[character.charCodeAt(0)] = 1;
      this.#replacements[character.charCodeAt(0)] = replace(character);
    }
  }

  replacement(byte: number): string {
    return this.#replacements[byte];
  }

  apply(text: string): string {
    return text.replace(this.#pattern, (character) => this.#replacements[character.charCodeAt(0)]);
  }
}

const ESCAPABLE = `"&<>\\${Buffer.from(Array.from({ length: 32 }, (_, code) => code)).toString()}`;

export const XML_TEXT = new Escapes(ESCAPED_IN_TEXT, reference);
export const XML_ATTRIBUTE = new Escapes(ESCAPED_IN_ATTRIBUTE, reference);
// eslint-disable-next-line no-control-regex
export const JSON_STRING = new Escapes(/["\\\0-\x1f]/g, (character) => JSON.stringify(character).slice(1, -1));
export const VERBATIM = new Escapes(/[^\s\S]/g, String);
