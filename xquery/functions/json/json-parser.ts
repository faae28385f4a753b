/** Reads JSON for `fn:parse-json` and `fn:json-to-xml`. `JSON.parse` would reorder keys, and hide repeated ones. */
import { TwigError } from '../../../errors.js';
import { isXmlChar } from '../../../xml/names.js';
import { convert } from '../../casting/convert.js';
import type { Callable } from '../../model/function.js';
import { xsString, type Sequence } from '../../model/item.js';
import type { XMap } from '../../model/map.js';
import { atomicSequenceType, type SequenceType } from '../../model/sequence-type.js';
import { replaceMatches } from '../../model/string-builder.js';
import { finishCalling, startCall } from '../../operators/dynamic-calls.js';
import { jsonEscape } from '../../serialize/json-escape.js';
import { XS_BOOLEAN, XS_STRING } from '../../types/atomic-type.js';
import { stringResult, textOf } from '../arguments.js';
import { option } from '../options.js';

const MAX_JSON_DEPTH = 1_000;

const SPACE = /[ \t\n\r]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const PLAIN = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;
/** Control characters, the backslash, and whatever else XML lacks. */
const SPECIAL = /[^ -[\]-~\u00a0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const STRING = atomicSequenceType(XS_STRING);
const FALLBACK: SequenceType = {
  item: { kind: 'function', signature: { parameters: [STRING], returns: STRING } },
  occurrence: '',
};

/** Makes the values, inner ones first. `key` is that of the entry which a value belongs to. */
export interface JsonBuilder<Value> {
  array(members: Value[], key: string | null): Value;
  map(entries: (readonly [key: string, value: Value])[], key: string | null): Value;
  /** `text` is a string's content, or else the value as it was written. */
  leaf(type: 'string' | 'number' | 'boolean' | 'null', text: string, key: string | null): Value;
}

export interface JsonReading {
  /** Special characters stay escaped. */
  readonly escape: boolean;
  /** Without that: what stands for a character that XML lacks, given its escape sequence. */
  readonly fallback: (escaped: string) => string;
}

/** The options that all readers of JSON have. */
export function jsonReading(options: Sequence | undefined): JsonReading {
  const escape = option<boolean>(options, 'escape', XS_BOOLEAN) ?? false;
  // "liberal" permits leniency and demands none, so only its type matters.
  option(options, 'liberal', XS_BOOLEAN);
  const given = (options?.[0] as XMap | undefined)?.get(xsString('fallback'));
  if (!given) return { escape, fallback: () => '\ufffd' };
  const [target] = convert(given, FALLBACK, 'The option "fallback"') as readonly Callable[];
  if (escape) throw new TwigError('FOJS0005', 'The options "escape" and "fallback" exclude each other. Leave out one.');
  return { escape, fallback: (escaped) => textOf(finishCalling(startCall({ target, args: [stringResult(escaped)] }))) };
}

export class JsonParser<Value> {
  readonly #text: string;
  #index: number;

  constructor(
    text: string,
    private readonly reading: JsonReading,
    private readonly builder: JsonBuilder<Value>,
  ) {
    this.#text = text;
    this.#index = text.startsWith('\ufeff') ? 1 : 0;
  }

  parse(): Value {
    const value = this.#value(0, null);
    this.#match(SPACE);
    if (this.#index < this.#text.length) this.#fail('the end');
    return value;
  }

  #value(depth: number, key: string | null): Value {
    const { builder } = this;
    if (depth > MAX_JSON_DEPTH) throw new TwigError('FOJS0001', `JSON may be nested ${MAX_JSON_DEPTH} levels deep.`);
    if (this.#accept('['))
      return builder.array(
        this.#list(']', () => this.#value(depth + 1, null)),
        key,
      );
    if (this.#accept('{'))
      return builder.map(
        this.#list('}', () => this.#entry(depth + 1)),
        key,
      );
    if (this.#accept('null')) return builder.leaf('null', '', key);
    if (this.#accept('true')) return builder.leaf('boolean', 'true', key);
    if (this.#accept('false')) return builder.leaf('boolean', 'false', key);
    const number = this.#match(NUMBER);
    return number ? builder.leaf('number', number, key) : builder.leaf('string', this.#string('a value'), key);
  }

  #entry(depth: number): [string, Value] {
    const key = this.#string('a key in quotes');
    if (!this.#accept(':')) this.#fail('":"');
    return [key, this.#value(depth, key)];
  }

  #list<Element>(close: string, element: () => Element): Element[] {
    if (this.#accept(close)) return [];
    const elements = [element()];
    while (this.#accept(',')) elements.push(element());
    if (!this.#accept(close)) this.#fail(`"," or "${close}"`);
    return elements;
  }

  #string(expected: string): string {
    if (!this.#accept('"')) this.#fail(expected);
    const start = this.#index - 1;
    do this.#match(PLAIN);
    while (this.#match(ESCAPE));
    if (this.#text[this.#index] !== '"') this.#fail('a valid character, an escape or the closing quote');
    const text = JSON.parse(this.#text.slice(start, ++this.#index)) as string;

    const { escape, fallback } = this.reading;
    return replaceMatches(text, SPECIAL, (character) => {
      if (escape) return jsonEscape(character);
      return isXmlChar(character.charCodeAt(0)) ? character : fallback(jsonEscape(character));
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
