/**
 * Our XML output as XML 1.1. That allows references to control characters, which 1.0 does not, but in return it needs
 * references for its further line ends and controls. Comments and instructions have no references, and stay as they are.
 */
import { reference } from './escape.js';

const OPAQUE = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)/;
const NEEDS_REFERENCE = new RegExp(`${OPAQUE.source}|([\\x7f-\\x9f\\u2028])`, 'g');

/** Takes markup in parts that are split anywhere between characters. */
export class Xml11Escaper {
  #held = '';
  /** Of the comment or instruction in which the output so far ends. */
  #opener = '';

  write(part: string): string {
    // No opener or closer goes on after a ">".
    const end = part.lastIndexOf('>') + 1;
    const ready = end > 0 ? this.end(part.slice(0, end)) : '';
    this.#held += part.slice(end);
    return ready;
  }

  end(part = ''): string {
    const [text, skipped] = [this.#opener + this.#held + part, this.#opener.length];
    this.#opener = this.#held = '';
    const escaped = text.replace(NEEDS_REFERENCE, (found, character?: string) => {
      if (character) return reference(character);
      const [opener, closer] = found[1] === '!' ? ['<!--', '-->'] : ['<?', '?>'];
      if (!found.slice(opener.length).endsWith(closer)) this.#opener = opener;
      return found;
    });
    return escaped.slice(skipped);
  }
}
