/**
 * Screens a text before `sax` sees it. A few bulk searches find what `sax` would wrongly accept, and mask what it
 * would misread. A mask is as long as what it hides, so offsets stay true. Masks are control characters, which
 * screened text has no other way to hold.
 */
import type { Repairer } from '../dtd/entities.js';
import { doctypeEnd, opaqueEnd, type Span } from '../dtd/outline.js';
import { canonicalEncoding, encodingLabel, isWide } from '../input/encoding.js';
import { describeCharacter, FORBIDDEN_CHARACTERS, NCNAME, NMTOKEN, REFERENCE_BODY } from '../names.js';
import { Fault } from '../place.js';
import { TagContext } from './tag-context.js';

/** Stands for nothing. */
export const DROPPED = '\x02';
/** Stands for a bare `&`. */
export const AMPERSAND = '\x03';
/** Stands for a carriage return in an entity, which `sax` would turn into a line feed. */
export const CARRIAGE_RETURN = '\x04';
/** The target of the processing instruction that stands for `<!---->`, which `sax` does not report. */
export const EMPTY_COMMENT = '\x05';

/** Stands for a hyphen in a comment, where `sax` would refuse it. */
const HYPHEN = '\x06';

export interface Screened {
  /** It may be tokenised as far as `fault`. */
  readonly text: string;
  readonly fault: Fault | undefined;
  /** Values may hold DROPPED, AMPERSAND, CARRIAGE_RETURN or HYPHEN. */
  readonly masked: boolean;
  /** `sax` knows no names outside the basic plane. Such a name is given an alias, and this leads back. */
  readonly aliases: Map<string, string> | undefined;
}

export interface ScreenSettings {
  /** Parts that have been read already, in order. */
  readonly skip: readonly Span[];
  /** The end of the text is the end of the input. */
  readonly last: boolean;
  /** What a further XML declaration must name, unless the encoding was given by the user. */
  readonly encoding?: string;
  readonly repair: Repairer | undefined;
}

/** The usual search. In this form it runs twice as fast as with the classes spelt out, or with more alternatives. */
const SUSPECTS = /<[\0-!?][^]?|<\/[\0- ]/g;
const RARE_SUSPECTS = new RegExp(`${SUSPECTS.source}|\\]\\]>|&#X|[\\r\\ud800-\\udb7f]`, 'g');
const REPAIR_SUSPECTS = new RegExp(`${RARE_SUSPECTS.source}|&`, 'g');
const REFERENCE = new RegExp(`&(?:${REFERENCE_BODY});`, 'yu');
const CUT_REFERENCE = /&#?\w*$/y;
const TARGET = new RegExp(`<\\?(${NCNAME})(?:[ \\t\\n\\r]|\\?>|\\??$)`, 'yu');
const NAME_REST = new RegExp(NMTOKEN, 'yu');
const NAME_UNIT = new RegExp(NMTOKEN, 'u');
const WAY_OUT = 'If several documents were joined, load them with --repair.';

export function screen(text: string, settings: ScreenSettings): Screened {
  return new Screen(text, settings).run();
}

class Screen {
  #text: string;
  readonly #settings: ScreenSettings;
  /** The output up to `#copied`. */
  #output = '';
  #copied = 0;
  #masked = false;
  #aliases: Map<string, string> | undefined;
  readonly #context = new TagContext();

  constructor(text: string, settings: ScreenSettings) {
    this.#text = text;
    this.#settings = settings;
  }

  run(): Screened {
    let fault = this.#forbiddenCharacters();
    try {
      let from = 0;
      for (const { start, end } of this.#settings.skip) {
        if (end > this.#text.length) break;
        this.#scan(from, start);
        this.#context.resumeAt((from = this.#mask(start, ' '.repeat(end - start))));
      }
      this.#scan(from, this.#text.length);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (!fault || error.offset < fault.offset) fault = error;
    }
    const text = this.#output + this.#text.slice(this.#copied);
    return { text, fault, masked: this.#masked, aliases: this.#aliases };
  }

  #forbiddenCharacters(): Fault | undefined {
    const text = this.#text;
    const offset = text.search(FORBIDDEN_CHARACTERS);
    if (offset < 0) return undefined;
    const { repair } = this.#settings;
    if (!repair) {
      const character = describeCharacter(text.charCodeAt(offset));
      return new Fault(offset, `XML forbids the character ${character}. Remove it, or have it removed with --repair.`);
    }
    this.#masked = true;
    this.#text = text.replace(FORBIDDEN_CHARACTERS, (_, at: number) => {
      repair('control-character', at);
      return DROPPED;
    });
    return undefined;
  }

  #scan(from: number, end: number): void {
    const text = this.#text;
    if (from === end) return;
    const rare = text.includes('\r') || text.includes(']]>') || text.includes('&#X') || /[\ud800-\udb7f]/.test(text);
    const suspects = this.#settings.repair ? REPAIR_SUSPECTS : rare ? RARE_SUSPECTS : SUSPECTS;
    for (let at = from; at >= 0;) {
      suspects.lastIndex = at;
      const match = suspects.exec(text);
      if (!match || match.index >= end) return;
      at = this.#examine(match[0], match.index);
    }
  }

  /** Gives the offset at which to go on, or -1. */
  #examine(suspect: string, at: number): number {
    const text = this.#text;
    if (suspect[1] === '!' || suspect[1] === '?') {
      const end = suspect[1] === '!' ? this.#declaration(at) : this.#instruction(at);
      this.#context.resumeAt(end);
      return end;
    }
    if (suspect[0] === '<') throw new Fault(at, 'A name must follow < at once. In text, write < as &lt;.');
    if (suspect === '&#X') throw new Fault(at, 'A hexadecimal reference takes a lower-case x, as in &#x41;.');
    if (suspect === '&') return this.#ampersand(at);
    const context = this.#context.at(text, at);
    if (suspect === ']]>') {
      if (context === 'text') throw new Fault(at, 'Text cannot hold "]]>". Write it as ]]&gt;.');
      return at + 2;
    }
    if (suspect !== '\r') return this.#astral(at, context === 'tag');
    this.#masked = true;
    return this.#mask(at, context === 'text' ? CARRIAGE_RETURN : ' ');
  }

  #declaration(at: number): number {
    const text = this.#text;
    if (text.startsWith('<!---->', at)) return this.#mask(at, `<?${EMPTY_COMMENT}  ?>`);
    if (text.startsWith('<!--', at) || text.startsWith('<![CDATA[', at)) return this.#opaque(at);
    if (text.startsWith('<!DOCTYPE', at)) {
      if (!this.#settings.repair) throw new Fault(at, `A DOCTYPE may come only once, before the root. ${WAY_OUT}`);
      return this.#dropProlog(at, doctypeEnd(text, at));
    }
    const rest = text.slice(at, at + 9);
    if (this.#settings.last && ['<!--', '<![CDATA[', '<!DOCTYPE'].some((open) => open.startsWith(rest))) return -1;
    throw new Fault(at, 'Only "<!--" and "<![CDATA[" may start with "<!" here. In text, write < as &lt;.');
  }

  #instruction(at: number): number {
    const text = this.#text;
    if (this.#settings.last && at + 2 === text.length) return -1;
    TARGET.lastIndex = at;
    const target = TARGET.exec(text)?.[1];
    if (!target)
      throw new Fault(at, 'A processing instruction must start with a name that has no colon, then a space.');
    if (target.toLowerCase() !== 'xml') return this.#opaque(at);
    if (target !== 'xml') throw new Fault(at, `The target "${target}" is reserved. A declaration starts with <?xml.`);
    if (!this.#settings.repair) throw new Fault(at, `An XML declaration may only come at the very start. ${WAY_OUT}`);
    const end = opaqueEnd(text, at);
    const { encoding } = this.#settings;
    const label = encodingLabel(text.slice(at, end));
    if (encoding && label && canonicalEncoding(label) !== encoding && !isWide(encoding)) {
      const message = `This document declares ${label}, unlike the first one in the input. Load the two apart.`;
      throw new Fault(at, message, 'XML_ENCODING');
    }
    return this.#dropProlog(at, end);
  }

  #dropProlog(at: number, end: number): number {
    // Inside a tag this `<` is an error, which the tokenizer will meet before anything after it.
    if (this.#context.at(this.#text, at) !== 'text') return -1;
    this.#settings.repair!('further-prolog', at);
    this.#masked = true;
    return this.#mask(at, DROPPED.repeat((end < 0 ? this.#text.length : end) - at));
  }

  #opaque(at: number): number {
    const end = opaqueEnd(this.#text, at);
    const written = this.#text.slice(at, end < 0 ? undefined : end);
    let markup = this.#settings.repair && written.startsWith('<!--') ? this.#hyphens(written, at, end >= 0) : written;
    if (markup.includes('\r')) markup = markup.replace(/^(<\?\S+)\r/, '$1 ').replaceAll('\r', CARRIAGE_RETURN);
    if (markup === written) return end;
    this.#masked = true;
    this.#mask(at, markup);
    return end;
  }

  /** Masks the hyphens of a comment that has "--" before its end. */
  #hyphens(comment: string, at: number, isClosed: boolean): string {
    const end = comment.length - (isClosed ? 3 : 2);
    const first = comment.indexOf('--', 4);
    if (first < 0 || first >= end) return comment;
    this.#settings.repair!('comment-hyphens', at + first);
    const last = isClosed ? end : comment.length;
    return `<!--${comment.slice(4, last).replaceAll('-', HYPHEN)}${comment.slice(last)}`;
  }

  #ampersand(at: number): number {
    REFERENCE.lastIndex = CUT_REFERENCE.lastIndex = at;
    if (REFERENCE.test(this.#text) || (this.#settings.last && CUT_REFERENCE.test(this.#text))) return at + 1;
    this.#settings.repair!('bare-ampersand', at);
    this.#masked = true;
    return this.#mask(at, AMPERSAND);
  }

  /** Gives an alias to the name around the surrogate at `at`, if it is that of a tag, an attribute or an entity. */
  #astral(at: number, inTag: boolean): number {
    const text = this.#text;
    let start = at;
    while (start > this.#copied && NAME_UNIT.test(text[start - 1])) start--;
    NAME_REST.lastIndex = start;
    const name = NAME_REST.exec(text)![0];
    const end = start + name.length;
    if (!inTag && !(text[start - 1] === '&' && text[end] === ';')) return end;
    // Surrogates move to CJK Extension A, whose characters are letters to `sax`.
    const alias = name.replace(/[\ud800-\udfff]/g, (unit) => String.fromCharCode(unit.charCodeAt(0) - 0xd800 + 0x3400));
    (this.#aliases ??= new Map()).set(alias, name);
    return this.#mask(start, alias);
  }

  #mask(at: number, mask: string): number {
    this.#output += this.#text.slice(this.#copied, at) + mask;
    return (this.#copied = at + mask.length);
  }
}

export function unmask(value: string): string {
  return value
    .replaceAll(DROPPED, '')
    .replaceAll(AMPERSAND, '&')
    .replaceAll(CARRIAGE_RETURN, '\r')
    .replaceAll(HYPHEN, '-');
}
