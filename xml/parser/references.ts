/**
 * Answers `sax` when it meets a reference that is not a valid character. `sax` cannot expand markup safely, nor an
 * entity that is empty, and a control character would pass for a mask. So such a reference becomes a mark in the value and waits in a queue until the value is done.
 */
import { BARE_AMPERSAND, type Entities, type Repairer } from '../dtd/entities.js';
import { abridged, referencedCode } from '../names.js';
import { Fault } from '../place.js';

export const REFERENCE_MARK = '\x01';

export interface DeferredReference {
  /** Of an entity. Without one, the reference stands for `text`. */
  readonly name: string | undefined;
  readonly text: string;
  readonly offset: number;
}

const isHighSurrogate = (code: number): boolean => code >= 0xd800 && code <= 0xdbff;
const isLowSurrogate = (code: number): boolean => code >= 0xdc00 && code <= 0xdfff;

export class References {
  /** One for each mark in the value being read. */
  deferred: DeferredReference[] = [];
  readonly #text: string;
  readonly #entities: Entities;
  readonly #repair: Repairer | undefined;
  /** Where the second half of the latest surrogate pair is. */
  #lowSurrogateAt = -1;

  constructor(text: string, entities: Entities, repair: Repairer | undefined) {
    this.#text = text;
    this.#entities = entities;
    this.#repair = repair;
  }

  /** `offset` is that of the `&`. The answer is never empty. */
  resolve(name: string, offset: number): string {
    if (name[0] === '#') return this.#forbiddenCharacter(name, offset);
    if (name === '' || name.includes('#')) throw new Fault(offset, BARE_AMPERSAND);
    const entities = this.#entities;
    if (!entities.isDeclared(name)) return entities.undeclared(name, offset, this.#repair);
    return (entities.isPlain(name) && entities.inAttribute(name, offset, this.#repair)) || this.#defer(name, offset);
  }

  /** Splits a finished value at its marks, and empties the queue. */
  expand(value: string, onText: (text: string) => void, onEntity: (name: string, offset: number) => void): void {
    const { deferred } = this;
    this.deferred = [];
    let from = 0;
    for (const { name, text, offset } of deferred) {
      const mark = value.indexOf(REFERENCE_MARK, from);
      onText(value.slice(from, mark) + text);
      if (name !== undefined) onEntity(name, offset);
      from = mark + 1;
    }
    onText(value.slice(from));
  }

  #defer(name: string | undefined, offset: number, text = ''): string {
    this.deferred.push({ name, text, offset });
    return REFERENCE_MARK;
  }

  #forbiddenCharacter(body: string, offset: number): string {
    const code = referencedCode(body);
    if (Number.isNaN(code)) throw new Fault(offset, BARE_AMPERSAND);
    if (this.#entities.allowsControl(code)) return this.#defer(undefined, offset, String.fromCharCode(code));
    if (offset === this.#lowSurrogateAt) return this.#defer(undefined, offset);
    const next = offset + body.length + 2;
    const low = referencedCode(/^&(#\w+);/.exec(this.#text.slice(next, next + 16))?.[1] ?? '');
    const paired = isHighSurrogate(code) && isLowSurrogate(low);
    if (!this.#repair) {
      const problem = paired
        ? 'is half of a surrogate pair. Write the character as one reference, or have the two joined'
        : 'is not a character that XML allows. Remove it, or have it removed';
      throw new Fault(offset, `The reference &${abridged(body)}; ${problem} with --repair.`);
    }
    this.#repair(paired ? 'surrogate-pair' : 'control-character', offset);
    if (!paired) return this.#defer(undefined, offset);
    this.#lowSurrogateAt = next;
    return String.fromCharCode(code, low);
  }
}
