/** `fn:parse-json` (Functions and Operators 3.1, section 17.5.1). `JSON.parse` would reorder keys and hide repeated ones. */
import { TwigError } from '../../../errors.js';
import { isXmlChar } from '../../../xml/names.js';
import { XArray } from '../../model/array.js';
import { EMPTY, stringOf, xsDouble, xsString, type Sequence } from '../../model/item.js';
import { XMap, type MapEntry } from '../../model/map.js';
import { replaceMatches } from '../../model/string-builder.js';
import { XS_BOOLEAN } from '../../types/atomic-type.js';
import { booleanResult, textOf } from '../arguments.js';
import type { Library } from '../definition.js';
import { duplicateKey, duplicatesOption, option } from '../options.js';

const MAX_DEPTH = 1_000;

const SPACE = /[ \t\n\r]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const STRING = /"[ !#-[\]-\uffff]*(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})[ !#-[\]-\uffff]*)*"/y;
/** Control characters, the backslash, and whatever else XML lacks. */
const SPECIAL = /[^ -[\]-~\u00a0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

class JsonParser {
  readonly #text: string;
  readonly #duplicates: string;
  readonly #escape: boolean;
  #index: number;

  constructor(text: string, duplicates: string, escape: boolean) {
    this.#text = text;
    this.#duplicates = duplicates;
    this.#escape = escape;
    this.#index = text.startsWith('\ufeff') ? 1 : 0;
  }

  parse(): Sequence {
    const value = this.#value(0);
    this.#match(SPACE);
    if (this.#index < this.#text.length) this.#fail('the end');
    return value;
  }

  #value(depth: number): Sequence {
    if (depth > MAX_DEPTH) throw new TwigError('FOJS0001', `JSON may be nested ${MAX_DEPTH} levels deep.`);
    if (this.#accept('[')) return [new XArray(this.#list(']', () => this.#value(depth + 1)))];
    if (this.#accept('{')) return [this.#object(depth)];
    if (this.#accept('null')) return EMPTY;
    if (this.#accept('true')) return booleanResult(true);
    if (this.#accept('false')) return booleanResult(false);
    const number = this.#match(NUMBER);
    return [number ? xsDouble(Number(number)) : xsString(this.#string('a value'))];
  }

  #object(depth: number): XMap {
    const entries = this.#list('}', (): MapEntry => {
      const key = xsString(this.#string('a key in quotes'));
      if (!this.#accept(':')) this.#fail('":"');
      return { key, value: this.#value(depth + 1) };
    });
    return XMap.from(entries, (earlier, later) => {
      if (this.#duplicates === 'reject') throw duplicateKey(stringOf(later.key));
      return this.#duplicates === 'use-first' ? earlier : later;
    });
  }

  #list<T>(close: string, element: () => T): T[] {
    if (this.#accept(close)) return [];
    const elements = [element()];
    while (this.#accept(',')) elements.push(element());
    if (!this.#accept(close)) this.#fail(`"," or "${close}"`);
    return elements;
  }

  #string(expected: string): string {
    this.#match(SPACE);
    const text = JSON.parse(this.#match(STRING) || this.#fail(expected)) as string;
    return replaceMatches(text, SPECIAL, (character) => {
      const code = character.charCodeAt(0);
      if (!this.#escape) return isXmlChar(code) ? character : '\ufffd';
      const short = JSON.stringify(character).slice(1, -1);
      return short.length === 2 ? short : `\\u${code.toString(16).toUpperCase().padStart(4, '0')}`;
    });
  }

  #accept(token: string): boolean {
    if (this.#text.charCodeAt(this.#index) <= 32) this.#match(SPACE);
    const found = this.#text.startsWith(token, this.#index);
    if (found) this.#index += token.length;
    return found;
  }

  #match(pattern: RegExp): string {
    pattern.lastIndex = this.#index;
    const text = pattern.exec(this.#text)?.[0] ?? '';
    this.#index += text.length;
    return text;
  }

  #fail(expected: string): never {
    throw new TwigError('FOJS0001', `The text is not JSON: expected ${expected} at character ${this.#index + 1}.`);
  }
}

export const PARSE_JSON: Library = {
  'fn:parse-json(xs:string?, [map(*)]) as item()?': ([text, options]) => {
    const duplicates = duplicatesOption(options, ['use-first', 'use-last', 'reject']);
    const escape = option<boolean>(options, 'escape', XS_BOOLEAN) ?? false;
    // "liberal" permits leniency and demands none, so only its type matters.
    option(options, 'liberal', XS_BOOLEAN);
    if ((options?.[0] as XMap | undefined)?.get(xsString('fallback'))) {
      throw new TwigError('XPTY0004', 'The option "fallback" needs a function item, and those are not supported.');
    }
    return text.length === 0 ? EMPTY : new JsonParser(textOf(text), duplicates, escape).parse();
  },
};
