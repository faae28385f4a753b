export const DOCUMENT = 0;
export const ELEMENT = 1;
export const ATTRIBUTE = 2;
export const TEXT = 3;
export const COMMENT = 4;
export const PROCESSING_INSTRUCTION = 5;
/** In a summary or a store: a namespace declaration, whose local name is the prefix and whose value is the URI. */
export const NAMESPACE = 6;

export type NodeKind = 0 | 1 | 2 | 3 | 4 | 5 | 6;

/** Indexed by `NodeKind`. */
export const KIND_NAMES = [
  'document',
  'element',
  'attribute',
  'text',
  'comment',
  'processing-instruction',
  'namespace',
] as const;

/** Whether nodes of this kind are written in their element's start tag. */
export function isInTag(kind: number): boolean {
  return kind === ATTRIBUTE || kind === NAMESPACE;
}
