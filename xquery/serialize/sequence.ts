/** The methods that make one document of a sequence: xml, xhtml, html and text (Serialization 3.1, sections 2 and 8). */
import { TwigError } from '../../errors.js';
import { isInTag } from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { stringOf, typeNameOf, type Item } from '../model/item.js';
import { XNode } from '../model/node.js';
import { Atomic } from '../types/atomic.js';
import { Characters, type Write } from './characters.js';
import { walk, type Content, type Steps } from './content.js';
import { HtmlDialect, XhtmlDialect } from './markup/html-dialects.js';
import { MarkupContent } from './markup/markup-content.js';
import type { SerializationParameters } from './parameters.js';
import { XmlDialect } from './markup/xml-dialect.js';

/** Prints a sequence that is given an item at a time. */
export interface Serializer {
  item(item: Item): Steps;
  end(): void;
}

function textContent(characters: Characters, write: Write): Content {
  const ignore = (): void => {};
  const text = (value: string): void => write(characters.expand(value, characters.literal));
  return {
    indents: false,
    open: ignore,
    attribute: ignore,
    text,
    comment: ignore,
    instruction: ignore,
    close: ignore,
    end: ignore,
  };
}

function contentFor(parameters: SerializationParameters, write: Write): Content {
  const { method } = parameters;
  if (method === 'text') return textContent(new Characters(parameters), write);
  if (method === 'html') return new MarkupContent(new HtmlDialect(parameters), parameters, write);
  return new MarkupContent(new (method === 'xhtml' ? XhtmlDialect : XmlDialect)(parameters), parameters, write);
}

export class SequenceSerializer implements Serializer {
  /** For a caller that has an item as events. It calls `beginItem` first. */
  readonly content: Content;
  readonly #separator: string | undefined;
  #last: 'none' | 'atomic' | 'node' = 'none';

  constructor(parameters: SerializationParameters, write: Write) {
    this.content = contentFor(parameters, write);
    this.#separator = parameters['item-separator'];
  }

  /** Without an `item-separator`, only two atomic values are separated, by a space. */
  beginItem(kind: 'atomic' | 'node'): void {
    if (this.#last !== 'none')
      this.content.text(this.#separator ?? (kind === 'atomic' && this.#last === kind ? ' ' : ''));
    this.#last = kind;
  }

  *item(item: Item): Steps {
    if (item instanceof Atomic) {
      this.beginItem('atomic');
      this.content.text(stringOf(item));
    } else if (item instanceof XArray) {
      for (const member of item.flatten()) {
        yield* this.item(member);
        yield;
      }
    } else if (item instanceof XNode && !isInTag(item.kind)) {
      this.beginItem('node');
      yield* walk(item, this.content);
    } else {
      const advice = item instanceof XNode ? 'Take its string()' : 'Use the method json for maps';
      throw new TwigError(
        'SENR0001',
        `An item of type ${typeNameOf(item)} cannot be serialized on its own. ${advice}, or use the method adaptive.`,
      );
    }
  }

  end(): void {
    this.content.end();
  }
}
