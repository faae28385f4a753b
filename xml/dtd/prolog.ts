/** Reads the XML declaration and the DOCTYPE: what every partial tree of a document needs to know. */
import path from 'node:path';
import { TwigError } from '../../errors.js';
import type { DecodedText } from '../input/decode.js';
import type { DetectedEncoding } from '../input/encoding.js';
import type { InputOptions } from '../options.js';
import { Fault, Locator, startOf } from '../place.js';
import type { InputWarning, Repair } from '../report.js';
import type { ParsedDoctype } from './doctype.js';
import { sharedDoctype } from './dtd-cache.js';
import type { Dtd } from './dtd.js';
import { realPath } from './external.js';
import { outlineProlog, type Span } from './outline.js';
import { readXmlDeclaration } from './xml-declaration.js';

export interface Prolog {
  /** What the input was before it became UTF-8. */
  readonly encoding: string;
  readonly standalone: boolean;
  readonly dtd?: Dtd;
  /** The parts of the decoded text that have been read here, and that the tokenizer passes over. */
  readonly spans: readonly Span[];
  readonly warnings: readonly InputWarning[];
  readonly repairs: readonly Repair[];
}

export interface Origin {
  readonly file: string;
  /** False if `file` is only a name. */
  readonly onDisk: boolean;
}

/** `decoded` reaches past the prolog, or is all of the input. */
export function readProlog(
  { text, fault }: DecodedText,
  { encoding, warning }: DetectedEncoding,
  origin: Origin,
  options: InputOptions,
): Prolog {
  const { file } = origin;
  const { declaration, doctype } = outlineProlog(text);
  const spans = [declaration, doctype].filter((span) => span !== undefined);
  const messages = warning ? [warning] : [];
  let standalone = false;
  try {
    if (fault && spans.some(({ end }) => end < 0 || end > fault.offset)) throw fault;
    if (declaration) {
      standalone = readXmlDeclaration(text, declaration.start, declaration.end);
      if (declaration.start > 0) messages.push('Blank space before the XML declaration was ignored.');
    }
    if (doctype?.end === -1) throw new Fault(doctype.start, UNCLOSED_DOCTYPE);
  } catch (error) {
    throw error instanceof Fault ? new Locator(text, startOf(file)).error(error) : error;
  }
  const parsed = doctype || options.dtd ? readDoctype(text, doctype, standalone, origin, options) : undefined;
  if (parsed?.dtd.unread) messages.push(parsed.dtd.unread);
  const warnings = messages.map((message) => ({ message, file }));
  return { encoding, standalone, dtd: parsed?.dtd, spans, warnings, repairs: parsed?.repair ? [parsed.repair] : [] };
}

const UNCLOSED_DOCTYPE = 'This DOCTYPE is never closed. Look for a missing quote, "]" or ">".';

function readDoctype(
  text: string,
  span: Span | undefined,
  standalone: boolean,
  { file, onDisk }: Origin,
  options: InputOptions,
): ParsedDoctype {
  const dtdFile = flagPath('--dtd', options.dtd);
  const entityRoot = flagPath('--entity-root', options.entityRoot);
  const folder = onDisk ? realPath(path.dirname(file)) : undefined;
  const roots = [folder, entityRoot].filter((root) => root !== undefined);
  const repair = options.repair ?? false;
  return sharedDoctype({ file, text, span, base: roots[0], roots, dtdFile, standalone, repair });
}

function flagPath(flag: string, given: string | undefined): string | undefined {
  if (given === undefined) return undefined;
  const real = realPath(given);
  if (real) return real;
  throw new TwigError('INPUT_UNREADABLE', `The path given with ${flag} does not exist. Check it.`, { file: given });
}
