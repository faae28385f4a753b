/**
 * The two loops that print nearly every stored node. They keep the output's state in local variables and handle only
 * the plain case: a short value with nothing to escape, no change of namespaces, and room in the buffer. At anything
 * else they stop, and `Tagger` prints that one node in the general way.
 */
import type { ValueBlock } from '../../store/read/blocks.js';
import type { NodeVector } from '../../vectors/vector.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';
import { XML_ATTRIBUTE, XML_TEXT, type Escapes } from '../bytes/escapes.js';
import { putBytes, putLiteral } from '../bytes/words.js';
import type { PathReader } from '../gather/path-reader.js';
import { printThresholds } from '../thresholds.js';
import type { Markup } from './markup.js';
import type { StoredTags } from './stored-tags.js';

const NEWLINE = 0x0a;
/** `/>` and `">` */
const END_OF_EMPTY = 0x2f3e;
const END_OF_VALUE = 0x223e;

export interface Tagging {
  readonly markup: Markup;
  readonly tags: StoredTags;
  /** The innermost open node. */
  open: PathReader | null;
}

/** Prints the slots `[from, to)`, and returns the first that it left. */
export function sweepPlain(
  state: Tagging,
  readerIds: Int32Array,
  ordinals: Int32Array,
  from: number,
  to: number,
): number {
  const { markup, tags } = state;
  const { output, declaringDepth, hasDefault } = markup;
  const { view, limit } = output;
  const { all } = tags.readers;
  let { position: at, marked } = output;
  let { depth } = markup;
  let open = state.open!;
  let slot = from;
  slots: for (; slot < to; slot++) {
    const reader = all[readerIds[slot]];
    for (; open !== reader.parent; open = open.parent!, depth--) {
      const { end } = tags.ofOpen(open);
      if (depth === declaringDepth || at + end.length > limit) break slots;
      if (at === marked) view.setUint16(at++ - 1, END_OF_EMPTY);
      else at = putLiteral(view, at, end);
    }
    const { kind, cursor } = reader;
    const ordinal = ordinals[slot];
    if (kind === ELEMENT) {
      const { start } = tags.of(reader, ordinal);
      if (at + start.length > limit || (hasDefault && !reader.qualified)) break;
      marked = at = putLiteral(view, at, start);
      open = reader;
      depth++;
      continue;
    }
    if (kind > TEXT) break;
    const values = cursor.valuesAt(ordinal);
    const entry = entryOf(values, ordinal - cursor.valuesStart);
    const first = values.offsets[entry];
    const last = values.offsets[entry + 1];
    if (last - first >= printThresholds.longBytes || at + last - first > limit) break;
    if (!values.plain && needsEscapes(values, first, last, kind === TEXT ? XML_TEXT : XML_ATTRIBUTE)) break;
    if (kind === ATTRIBUTE) {
      const { attribute } = tags.of(reader, ordinal);
      if (at + attribute.length + last - first >= limit) break;
      at = putLiteral(view, at - 1, attribute);
    }
    at = putBytes(view, at, values, first, last);
    if (kind === ATTRIBUTE) {
      view.setUint16(at, END_OF_VALUE);
      marked = at += 2;
    }
  }
  output.position = at;
  output.marked = marked;
  markup.depth = depth;
  state.open = open;
  return slot;
}

/** Prints the text nodes and leaf elements `[from, to)`, which follow another item. Returns the first that it left. */
export function printLeaves({ markup, tags }: Tagging, nodes: NodeVector, from: number, to: number): number {
  const { paths, ordinals } = nodes;
  const { output } = markup;
  const { view, limit } = output;
  const separated = markup.depth === 0;
  let at = output.position;
  let index = from;
  runs: while (index < to) {
    const reader = tags.readers.of(paths[index]);
    const text = reader.kind === TEXT ? reader : reader.leafText();
    if (text === null) break;
    const wrapped = text !== reader;
    if (wrapped && (markup.hasDefault || reader.qualified || tags.declaringPath(reader) >= 0)) break;
    const { start, end } = tags.of(reader, ordinals[index]);
    const { cursor } = text;
    const room = limit - start.length - end.length - 1;
    for (; index < to && paths[index] === reader.path; index++) {
      const ordinal = wrapped ? reader.textOrdinal(text, ordinals[index]) : ordinals[index];
      if (ordinal < 0) break runs;
      const values = cursor.valuesAt(ordinal);
      const entry = entryOf(values, ordinal - cursor.valuesStart);
      const first = values.offsets[entry];
      const last = values.offsets[entry + 1];
      if (last - first >= printThresholds.longBytes || at + last - first > room) break runs;
      if (!values.plain && needsEscapes(values, first, last, XML_TEXT)) break runs;
      if (separated) view.setUint8(at++, NEWLINE);
      if (wrapped) at = putLiteral(view, at, start);
      at = putBytes(view, at, values, first, last);
      if (wrapped) at = putLiteral(view, at, end);
    }
  }
  output.position = at;
  return index;
}

function entryOf({ codes }: ValueBlock, index: number): number {
  return codes === null ? index : codes[index];
}

function needsEscapes({ bytes }: ValueBlock, from: number, to: number, { needed }: Escapes): boolean {
  for (let at = from; at < to; at++) if (needed[bytes[at]] === 1) return true;
  return false;
}
