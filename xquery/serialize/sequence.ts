/** The XML and text output methods (Serialization 3.1, sections 2, 5 and 8). */
import { TwigError } from '../../errors.js';
import { ATTRIBUTE, NAMESPACE, TEXT } from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { Atomic, stringOf, typeNameOf, type Item, type Sequence } from '../model/item.js';
import { checkStringLength } from '../model/limits.js';
import { XNode } from '../model/node.js';
import { escapeText } from './escape.js';
import { serializeNode } from './xml.js';

export interface SequenceOptions {
  readonly method: 'xml' | 'text';
  readonly indent?: boolean;
  /** Between all items. Without it, only adjacent atomic values are separated, by a space. */
  readonly separator?: string;
}

export function serializeSequence(sequence: Sequence, { method, indent, separator }: SequenceOptions): string {
  const escape = method === 'xml' ? escapeText : String;
  const isMarkup = (item: Item): boolean => item instanceof XNode && item.kind !== TEXT;
  const between = (before: Item, after: Item): string => {
    if (separator !== undefined) return escape(separator);
    if (before instanceof Atomic && after instanceof Atomic) return ' ';
    return indent && method === 'xml' && isMarkup(before) && isMarkup(after) ? '\n' : '';
  };

  let text = '';
  new XArray([sequence]).flatten().forEach((item, i, items) => {
    if (i > 0) text += between(items[i - 1], item);
    if (item instanceof Atomic) text += escape(stringOf(item));
    else if (!(item instanceof XNode) || item.kind === ATTRIBUTE || item.kind === NAMESPACE) throw unserializable(item);
    else if (method === 'xml') text += serializeNode(item, { indent });
    else if (item.kind <= TEXT) text += item.stringValue();
    checkStringLength(text.length);
  });
  return text;
}

function unserializable(item: Item): TwigError {
  const advice = item instanceof XNode ? 'Take its string().' : 'Pass map { "method": "json" }.';
  return new TwigError('SENR0001', `An item of type ${typeNameOf(item)} cannot be serialized on its own. ${advice}`);
}
