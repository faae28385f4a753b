/** The characters that each output syntax replaces. All are ASCII, so UTF-8 can be escaped without decoding it. */

export class Escapes {
  /** By byte: 1 if it has a replacement. */
  readonly needed = new Uint8Array(256);
  readonly #replacements: Readonly<Record<string, string>>;
  readonly #pattern: RegExp;

  /** `pattern` is global, and matches exactly the keys of `replacements`. */
  constructor(pattern: RegExp, replacements: Readonly<Record<string, string>>) {
    this.#pattern = pattern;
    this.#replacements = replacements;
    for (const character in replacements) this.needed[character.charCodeAt(0)] = 1;
  }

  replacement(byte: number): string {
    return this.#replacements[String.fromCharCode(byte)];
  }

  apply(text: string): string {
    return text.replace(this.#pattern, (character) => this.#replacements[character]);
  }
}

const IN_TEXT = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#xD;' };

export const XML_TEXT = new Escapes(/[&<>\r]/g, IN_TEXT);

export const XML_ATTRIBUTE = new Escapes(/[&<>\r"\t\n]/g, { ...IN_TEXT, '"': '&quot;', '\t': '&#x9;', '\n': '&#xA;' });

/** Enough for stored values, because XML 1.0 has no other control characters. */
export const JSON_STRING = new Escapes(/["\\\t\n\r]/g, {
  '"': '\\"',
  '\\': '\\\\',
  '\t': '\\t',
  '\n': '\\n',
  '\r': '\\r',
});

export const VERBATIM = new Escapes(/[^\s\S]/g, {});
