/** The rules outside the root element: one root, and only space between it, comments and processing instructions. */
import type { Repairer } from '../dtd/entities.js';
import { Fault } from '../place.js';
import { DROPPED } from './screen.js';

const NOT_SPACE = /[^ \t\n]/g;
/** Each of several joined documents may bring its own byte-order mark. */
const NOT_SPACE_IN_REPAIR = new RegExp(`[^ \\t\\n\\ufeff${DROPPED}]`, 'g');

export class TopLevel {
  hasRoot: boolean;
  /** Markup follows the latest gap. At the end of the text, that markup is unfinished or an element is open. */
  markupFollows = false;
  /** The offset after the latest text that repair has dropped. */
  #droppedEnd = 0;
  readonly #text: string;
  readonly #repair: Repairer | undefined;

  /** `hasRoot` says that a root element ended before `text`. */
  constructor(text: string, hasRoot: boolean, repair: Repairer | undefined) {
    this.#text = text;
    this.hasRoot = hasRoot;
    this.#repair = repair;
  }

  get droppedText(): boolean {
    return this.#droppedEnd > 0;
  }

  /** For an offset after the latest gap. */
  isDropped(offset: number): boolean {
    return offset < this.#droppedEnd;
  }

  root(offset: number): void {
    if (this.hasRoot) {
      if (!this.#repair) {
        throw new Fault(offset, 'This is a second root element. Wrap them in one, or keep them all with --repair.');
      }
      this.#repair('several-roots', offset);
    }
    this.hasRoot = true;
  }

  /** Checks the source from `offset` to the next markup. References and CDATA are text, even if they spell a space. */
  gap(offset: number): void {
    const notSpace = this.#repair ? NOT_SPACE_IN_REPAIR : NOT_SPACE;
    notSpace.lastIndex = offset;
    this.markupFollows = notSpace.test(this.#text);
    if (!this.markupFollows) return;
    const at = notSpace.lastIndex - 1;
    if (this.#text[at] === '<' && !this.#text.startsWith('<![', at)) return;
    if (this.#text[at] === '<')
      throw new Fault(at, 'A CDATA section is text, which cannot be outside the root element.');
    if (this.#repair) {
      // Only up to the next markup, which is read as such: a further root is kept.
      this.#repair('outside-text', at);
      const next = this.#text.indexOf('<', at);
      return this.gap((this.#droppedEnd = next < 0 ? this.#text.length : next));
    }
    if (this.hasRoot && this.#text[at] === '\ufeff') {
      throw new Fault(at, 'A byte-order mark follows the root element. Load joined documents with --repair.');
    }
    const advice = this.hasRoot
      ? 'after the root element. Remove it, or'
      : 'before the root element. Is this file XML? If so,';
    throw new Fault(at, `There is text ${advice} have the text dropped with --repair.`);
  }
}
