/** Reads the XML declaration and the DOCTYPE: what every partial tree of a document needs to know. */
import path from 'node:path';
import { TwigError } from '../../errors.js';
import type { ArchiveParts } from '../archive-parts.js';
import { decodeUtf8 } from '../input/decode.js';
import type { Decoder } from '../input/decoder.js';
import type { DocumentInput, InputOptions } from '../options.js';
import { CONTEXT_BYTES, Fault, Locator, startOf } from '../place.js';
import type { InputWarning, Repair } from '../report.js';
import type { DoctypeSource, ParsedDoctype } from './doctype.js';
import { sharedDoctype } from './dtd-cache.js';
import type { Dtd, Root } from './dtd.js';
import { realPath } from './external.js';
import { outlineProlog, type PrologOutline, type Span } from './outline.js';
import { readXmlDeclaration } from './xml-declaration.js';

export interface Prolog {
  /** What the input was before it became UTF-8. */
  readonly encoding: string;
  readonly standalone: boolean;
  readonly xml11: boolean;
  readonly dtd?: Dtd;
  /** With XInclude, where its files are. */
  readonly includeBounds?: Bounds;
  /** The parts of the decoded text that have been read here, and that the tokenizer passes over. */
  readonly spans: readonly Span[];
  /** The same parts in the UTF-8, before its line ends are normalised. */
  readonly byteSpans: readonly Span[];
  readonly warnings: readonly InputWarning[];
  readonly repairs: readonly Repair[];
}

export interface Origin {
  readonly file: string;
  /** False if `file` is only a name. */
  readonly onDisk: boolean;
  /** If `file` is a member of it. */
  readonly archive?: ArchiveParts;
  /** For an included document, whose parts may lie where those of the including one may. */
  readonly bounds?: Bounds;
}

/** Where a document's relative references start from, and where they may lead. Both are for `readExternal`. */
export interface Bounds {
  readonly base: string | undefined;
  readonly roots: readonly Root[];
}

export function originOf(input: DocumentInput): Origin {
  if ('path' in input) return { file: input.path, onDisk: true };
  return { file: input.name, onDisk: false, archive: input.archive };
}

/** The start of a document in UTF-8. It reaches `CONTEXT_BYTES` past the prolog, unless it is the whole input. */
export interface DocumentHead {
  readonly bytes: Buffer;
  /** Of the bytes viewed as Latin-1. */
  readonly outline: PrologOutline;
  readonly whole: boolean;
}

/** Most prologs end long before this. */
const FIRST_LOOK_BYTES = 512;

/** The head of a document that is in memory whole. */
export function headOf(document: Buffer, repair = false): DocumentHead {
  for (let length = FIRST_LOOK_BYTES; ; length *= 8) {
    const outline = outlineProlog(document.toString('latin1', 0, length), repair);
    const decided = length >= document.length || (outline.end >= 0 && outline.end + CONTEXT_BYTES <= length);
    if (decided) return { bytes: document, outline, whole: true };
  }
}

function spansOf({ declaration, doctype, strayText }: PrologOutline): Span[] {
  const spans = [declaration, doctype].filter((span) => span !== undefined);
  return strayText.length === 0 ? spans : [...spans, ...strayText].sort((a, b) => a.start - b.start);
}

export function readProlog(
  head: DocumentHead,
  { detected: { encoding, xml11, warning }, invalidBytes }: Decoder,
  origin: Origin,
  options: InputOptions,
): Prolog {
  const { file } = origin;
  const bytes = head.outline.end < 0 ? head.bytes : head.bytes.subarray(0, head.outline.end + CONTEXT_BYTES);
  const { text, fault } = decodeUtf8(bytes, encoding, head.whole && bytes.length === head.bytes.length, invalidBytes);
  const outline = outlineProlog(text, options.repair);
  const { declaration, doctype, strayText } = outline;
  const spans = spansOf(outline);
  const messages = warning ? [warning] : [];
  let standalone = false;
  try {
    if (fault && spans.some(({ end }) => end < 0 || end > fault.offset)) throw fault;
    if (declaration) {
      standalone = readXmlDeclaration(text, declaration.start, declaration.end);
      if (declaration.start > 0 && spans[0] === declaration)
        messages.push('Blank space before the XML declaration was ignored.');
    }
    if (doctype?.end === -1) throw new Fault(doctype.start, UNCLOSED_DOCTYPE);
  } catch (error) {
    throw error instanceof Fault ? new Locator(text, startOf(file)).error(error) : error;
  }
  const parsed =
    doctype || options.dtd ? readDoctype({ text, span: doctype, standalone, xml11 }, origin, options) : undefined;
  if (parsed?.dtd.unread) messages.push(parsed.dtd.unread);
  const warnings = messages.map((message) => ({ message, file }));
  const repairs = parsed?.repair ? [parsed.repair] : [];
  if (strayText.length > 0) {
    const place = new Locator(text, startOf(file)).place(strayText[0].start);
    repairs.unshift({ kind: 'outside-text', count: strayText.length, ...place });
  }
  const includeBounds = options.xinclude ? boundsOf(origin, options) : undefined;
  return {
    encoding,
    standalone,
    xml11,
    includeBounds,
    dtd: parsed?.dtd,
    spans,
    byteSpans: spansOf(head.outline),
    warnings,
    repairs,
  };
}

const UNCLOSED_DOCTYPE = 'This DOCTYPE is never closed. Look for a missing quote, "]" or ">".';

function readDoctype(
  source: Pick<DoctypeSource, 'text' | 'span' | 'standalone' | 'xml11'>,
  origin: Origin,
  options: InputOptions,
): ParsedDoctype {
  const dtdFile = flagPath('--dtd', options.dtd);
  const repair = options.repair ?? false;
  return sharedDoctype({ ...source, file: origin.file, ...boundsOf(origin, options), dtdFile, repair });
}

function boundsOf({ file, onDisk, archive, bounds }: Origin, options: InputOptions): Bounds {
  if (bounds) return bounds;
  const entityRoot = flagPath('--entity-root', options.entityRoot);
  const folder = onDisk ? realPath(path.dirname(file)) : undefined;
  const folders = [folder, entityRoot].filter((root) => root !== undefined);
  return archive ? { base: path.dirname(file), roots: [archive, ...folders] } : { base: folders[0], roots: folders };
}

function flagPath(flag: string, given: string | undefined): string | undefined {
  if (given === undefined) return undefined;
  const real = realPath(given);
  if (real) return real;
  throw new TwigError('INPUT_UNREADABLE', `The path given with ${flag} does not exist. Check it.`, { file: given });
}
