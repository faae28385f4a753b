/** The adaptive method (Serialization 3.1, section 10), which prints any item much as a query would write it. */
import type { QName } from '../../xml/handler.js';
import { isInTag } from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { XFunction } from '../model/function.js';
import { stringOf, type Item, type Sequence } from '../model/item.js';
import { XNode } from '../model/node.js';
import { replaceMatches } from '../model/string-builder.js';
import { XS_BOOLEAN, XS_DOUBLE, XS_FLOAT, XS_QNAME } from '../types/atomic-type.js';
import { Atomic } from '../types/atomic.js';
import { Duration } from '../types/values/duration.js';
import { Characters, type Write } from './characters.js';
import type { Steps } from './content.js';
import { listPieces, writePieces, type Piece } from './nested.js';
import { expandedName, type SerializationParameters } from './parameters.js';
import type { Serializer } from './sequence.js';
import { serializeNode } from './xml.js';

/** The namespaces whose functions are named with their usual prefix, which is the last step of the URI, or `fn`. */
const STANDARD_FUNCTIONS = /^http:\/\/www\.w3\.org\/2005\/xpath-functions(?:\/(math|map|array))?$/;

function doubleLiteral(value: number): string {
  const [digits, exponent] = Math.abs(value).toExponential().split('e');
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  return `${sign}${digits.includes('.') ? digits : `${digits}.0`}e${Number(exponent)}`;
}

function atomicLiteral(atomic: Atomic): string {
  const { type, value } = atomic;
  const text = stringOf(atomic);
  if (type === XS_BOOLEAN) return `${text}()`;
  if (type === XS_QNAME) return expandedName(value as QName);
  if (type === XS_DOUBLE) return Number.isFinite(value) ? doubleLiteral(value as number) : text;
  if (type.numeric && type !== XS_FLOAT) return text;
  if (typeof value === 'string') return `"${replaceMatches(text, /"/g, '""')}"`;
  return `${value instanceof Duration ? 'xs:duration' : type.name}("${text}")`;
}

function functionName(name: QName | null): string {
  if (name === null) return '(anonymous-function)';
  if (name.uri === 'http://www.w3.org/2001/XMLSchema') return `xs:${name.local}`;
  const standard = STANDARD_FUNCTIONS.exec(name.uri);
  return standard ? `${standard[1] ?? 'fn'}:${name.local}` : expandedName(name);
}

export class AdaptiveSerializer implements Serializer {
  readonly #characters: Characters;
  #hasItem = false;

  constructor(
    private readonly parameters: SerializationParameters,
    private readonly write: Write,
  ) {
    this.#characters = new Characters(parameters);
  }

  item(item: Item): Steps {
    const { parameters, write } = this;
    if (this.#hasItem) write(this.#characters.literal(parameters['item-separator'] ?? '\n'));
    this.#hasItem = true;
    const forNodes = { 'omit-xml-declaration': true, ...parameters, method: 'xml' } as const;
    return writePieces(() => this.#pieces(item), write, forNodes, write);
  }

  end(): void {}

  #text(text: string): string {
    return this.#characters.expand(text, this.#characters.literal);
  }

  #pieces(item: Item): Piece[] {
    if (item instanceof Atomic) return [this.#text(atomicLiteral(item))];
    if (item instanceof XNode) return [isInTag(item.kind) ? this.#text(serializeNode(item)) : item];
    if (item instanceof XArray)
      return listPieces(
        '[',
        item.members().map((member) => this.#sequence(member)),
        ',',
        ']',
      );
    if (item instanceof XFunction)
      return [this.#text(`${functionName(item.name)}#${item.signature.parameters.length}`)];
    const entries = item
      .entries()
      .map(({ key, value }) => () => [`${this.#text(atomicLiteral(key))}:`, this.#sequence(value)]);
    return listPieces('map{', entries, ',', '}');
  }

  #sequence(value: Sequence): Piece {
    if (value.length === 1) return () => this.#pieces(value[0]);
    return () =>
      listPieces(
        '(',
        value.map((item) => () => this.#pieces(item)),
        ',',
        ')',
      );
  }
}
