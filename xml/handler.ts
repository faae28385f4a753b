/** An expanded name with the prefix that it was written with. A missing URI or prefix is the empty string. */
export interface QName {
  readonly uri: string;
  readonly local: string;
  readonly prefix: string;
}

/** Within one parse, equal names are one object. `id` counts them from 0, so that it can index an array. */
export interface InternedName extends QName {
  readonly id: number;
}

/**
 * Receives checked events in document order. `startElement` is followed by the element's namespace declarations,
 * then its attributes, then its content. Adjacent text, CDATA and references arrive as one text, which is never empty.
 * Strings may be slices that keep the parsed chunk alive: copy those that outlive it.
 */
export interface XmlHandler {
  startElement(name: InternedName): void;
  /** An empty `prefix` is the default namespace, and an empty `uri` undeclares it. */
  namespace(prefix: string, uri: string): void;
  attribute(name: InternedName, value: string): void;
  /** Comes after the attributes, for a handler that needs the whole tag. */
  endStartTag?(): void;
  endElement(): void;
  text(value: string): void;
  comment(value: string): void;
  processingInstruction(target: string, value: string): void;
}

/**
 * Receives a partial tree. `openAncestor` comes first, once for each open node, outermost first. `endElement` also
 * comes for those that close in this tree, and does not come for elements that are still open at its end.
 */
export interface PartialTreeHandler extends XmlHandler {
  openAncestor(name: InternedName): void;
}
