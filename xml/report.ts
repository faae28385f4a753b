/** What a parse has to tell besides its events. All of it survives a structured clone. */

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The message does not name the document, so equal messages from a batch can be shown once. */
export interface InputWarning {
  readonly message: string;
  readonly file: string;
}

/** Each kind of repair, in the words that a report uses. */
export const REPAIRS = {
  'malformed-dtd': 'skipped a malformed DTD declaration',
  'surrogate-pair': 'joined two surrogate references into one character',
  'control-character': 'removed a character that XML forbids',
  'stray-byte': 'replaced a byte that is not UTF-8 by U+FFFD',
  'windows-1252': 'read a byte as Windows-1252',
  'html-entity': 'read an undeclared entity as in HTML',
  'undeclared-prefix': 'declared a namespace prefix',
  'comment-hyphens': 'put a space between the hyphens of "--" in a comment',
  'outside-text': 'dropped text outside the root element',
  'bare-ampersand': 'kept a bare & as text',
  'several-roots': 'kept a further root element',
  'further-prolog': 'skipped a further XML declaration or DOCTYPE',
  'unclosed-section': 'took all the rest for a comment, instruction or CDATA section that is never closed',
  truncated: 'closed a document that was cut off',
} as const;

export type RepairKind = keyof typeof REPAIRS;

/** The place is that of the first repair of this kind. */
export interface Repair extends Place {
  readonly kind: RepairKind;
  readonly count: number;
}

/** An attribute that the DTD types for `id()` and `idref()`. Names are as written, with any prefix. */
export interface IdAttribute {
  readonly element: string;
  readonly attribute: string;
  readonly type: 'ID' | 'IDREF' | 'IDREFS';
}

/** Of a document's partial trees, only the first has ID attributes. Any may have repairs, or repeat a warning. */
export interface ParseReport {
  readonly warnings: readonly InputWarning[];
  readonly repairs: readonly Repair[];
  readonly idAttributes: readonly IdAttribute[];
  /** The document may have characters that only XML 1.1 can write. Like the ID attributes, from its first tree. */
  readonly xml11?: boolean;
}

/** One entry a kind, from repairs given in input order. */
export function mergeRepairs(repairs: Iterable<Repair>): Repair[] {
  const merged = new Map<RepairKind, Repair>();
  for (const repair of repairs) {
    const first = merged.get(repair.kind);
    merged.set(repair.kind, first ? { ...first, count: first.count + repair.count } : repair);
  }
  return [...merged.values()];
}
