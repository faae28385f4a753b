/** The json method (Serialization 3.1, section 9). A node becomes a string of its markup. */
import { TwigError } from '../../errors.js';
import { XArray } from '../model/array.js';
import { XFunction } from '../model/function.js';
import { stringOf, type Item, type Sequence } from '../model/item.js';
import type { XMap } from '../model/map.js';
import { XNode } from '../model/node.js';
import { XS_BOOLEAN } from '../types/atomic-type.js';
import { Atomic } from '../types/atomic.js';
import { quoted } from '../types/lexical.js';
import { Characters, type Escape, type Write } from './characters.js';
import type { Steps } from './content.js';
import { escapeJson, jsonEscape } from './json-escape.js';
import { listPieces, writePieces, type Piece } from './nested.js';
import type { SerializationParameters } from './parameters.js';
import type { Serializer } from './sequence.js';

function severalItems(): TwigError {
  return new TwigError('SERE0023', 'JSON has no sequences. Wrap the items in "array { }".');
}

export class JsonSerializer implements Serializer {
  readonly #characters: Characters;
  #hasItem = false;

  constructor(
    private readonly parameters: SerializationParameters,
    private readonly write: Write,
  ) {
    this.#characters = new Characters(parameters);
  }

  item(item: Item): Steps {
    if (this.#hasItem) throw severalItems();
    this.#hasItem = true;
    const { parameters, write } = this;
    const whole = (): Piece[] => this.#pieces([item], parameters.indent ? '\n' : '');
    const forNodes = { method: parameters['json-node-output-method'] };
    return writePieces(whole, write, forNodes, (markup) => write(this.#characters.expand(markup, this.#escape)));
  }

  end(): void {
    if (!this.#hasItem) this.write('null');
  }

  readonly #escape: Escape = (text) =>
    this.#characters.encodable(escapeJson(text), (character) => character.replace(/[^]/g, jsonEscape));

  #string(text: string): string {
    return `"${this.#characters.expand(text, this.#escape)}"`;
  }

  /** `lineBreak` stands before the value's closing bracket. */
  #pieces(value: Sequence, lineBreak: string): Piece[] {
    if (value.length === 0) return ['null'];
    if (value.length > 1) throw severalItems();
    const [item] = value;
    if (item instanceof Atomic) return [this.#atomic(item)];
    if (item instanceof XNode) return ['"', item, '"'];
    if (item instanceof XFunction) throw new TwigError('SERE0021', `JSON has no functions, such as ${item.label}.`);

    const [open, close] = item instanceof XArray ? '[]' : '{}';
    if (item.size === 0) return [open + close];
    const inner = lineBreak && `${lineBreak}  `;
    const members =
      item instanceof XArray
        ? item.members().map((member) => () => this.#pieces(member, inner))
        : this.#entries(item, inner);
    return listPieces(open + inner, members, `,${inner}`, lineBreak + close);
  }

  #entries(map: XMap, lineBreak: string): Piece[] {
    const names = new Set<string>();
    return map.entries().map(({ key, value }) => {
      const name = this.#characters.normalized(stringOf(key));
      if (names.size === names.add(name).size && !this.parameters['allow-duplicate-names']) {
        throw new TwigError('SERE0022', `Two keys of the map are both written ${quoted(name)} in JSON.`);
      }
      return () => [this.#string(stringOf(key)) + (lineBreak ? ': ' : ':'), ...this.#pieces(value, lineBreak)];
    });
  }

  #atomic(atomic: Atomic): string {
    const text = stringOf(atomic);
    if (typeof atomic.value === 'number' && !Number.isFinite(atomic.value)) {
      throw new TwigError('SERE0020', `JSON has no number ${text}. Convert it to a string first.`);
    }
    return atomic.type.numeric || atomic.type === XS_BOOLEAN ? text : this.#string(text);
  }
}
