/**
 * Indents element content: an element whose children are markup and line breaks. Any other text marks mixed content,
 * even a lone space between two inline elements, and then the element's whole subtree is printed as it was stored.
 * So is that of an element with `xml:space="preserve"`.
 */
import { ATTRIBUTE, DOCUMENT, ELEMENT, NAMESPACE, TEXT } from '../../xml/node-kind.js';
import { XML_NAMESPACE } from '../../xml/names.js';
import type { PathReader } from '../gather/path-reader.js';
import { Tagger } from './tagger.js';

const INDENT = '  ';

export class IndentingTagger extends Tagger {
  /** The depth of the outermost open node whose content is left alone. */
  #verbatimDepth = Infinity;
  /** The root is a document, and none of its children has been printed. */
  #atTop = false;

  protected override openRoot(reader: PathReader, ordinal: number): void {
    super.openRoot(reader, ordinal);
    this.#atTop = reader.kind === DOCUMENT;
    this.#verbatimDepth = hasElementContent(reader, ordinal) ? Infinity : reader.depth;
  }

  protected override sweep(readerIds: Int32Array, ordinals: Int32Array, from: number, to: number): number {
    let slot = from;
    for (; slot < to && !this.output.due; slot++) {
      const reader = this.readers.all[readerIds[slot]];
      while (this.open !== reader.parent) this.closeInnermost();
      if (this.#verbatimDepth === Infinity && reader.kind !== ATTRIBUTE && reader.kind !== NAMESPACE) {
        if (reader.kind === TEXT) continue;
        if (!this.#atTop) this.#breakLine(this.markup.depth);
        this.#atTop = false;
        if (reader.kind === ELEMENT && !hasElementContent(reader, ordinals[slot])) this.#verbatimDepth = reader.depth;
      }
      this.printChild(reader, ordinals[slot]);
    }
    return slot;
  }

  protected override closeInnermost(): void {
    const { kind, depth } = this.open!;
    if (depth === this.#verbatimDepth) this.#verbatimDepth = Infinity;
    else if (depth < this.#verbatimDepth && kind === ELEMENT) this.#breakLine(this.markup.depth - 1);
    super.closeInnermost();
  }

  #breakLine(level: number): void {
    this.output.string(`\n${INDENT.repeat(level)}`);
  }
}

function hasElementContent(reader: PathReader, ordinal: number): boolean {
  if (reader.leaf) return false;
  const pre = reader.cursor.pre(ordinal);
  const end = reader.cursor.end(ordinal);
  let hasMarkup = false;
  for (const child of reader.children(pre, end)) {
    const { cursor, kind, name } = child;
    const first = cursor.seek(pre);
    if (first === cursor.count || cursor.pre(first) >= end) continue;
    if (kind === TEXT) {
      const after = cursor.seek(end);
      if (!child.isBlank(first, after)) return false;
      for (let text = first; text < after; text++) if (!cursor.string(text).includes('\n')) return false;
    } else if (kind === ATTRIBUTE) {
      if (name.uri === XML_NAMESPACE && name.local === 'space' && cursor.string(first) === 'preserve') return false;
    } else if (kind !== NAMESPACE) {
      hasMarkup = true;
    }
  }
  return hasMarkup;
}
