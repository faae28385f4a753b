/** From a partial tree, a small document or a string to checked events. All of it is synchronous, on any thread. */
import path from 'node:path';
import { Entities } from './dtd/entities.js';
import { ExpansionBudget } from './dtd/expansion-budget.js';
import type { ExternalBytes } from './dtd/external.js';
import { headOf, originOf, readProlog, type Origin, type Prolog } from './dtd/prolog.js';
import { readTextDeclaration } from './dtd/xml-declaration.js';
import type { FastPath } from './fast-path.js';
import type { PartialTreeHandler, XmlHandler } from './handler.js';
import { decodeUtf8, decodeWhole, wholeAsUtf8 } from './input/decode.js';
import type { Decoder, Mends } from './input/decoder.js';
import { asBuffer, readWhole } from './input/source.js';
import type { InputOptions, WholeInput } from './options.js';
import { EventChecker } from './parser/event-checker.js';
import { NameTable } from './parser/name-table.js';
import {
  NO_DTD,
  NOT_INCLUDED,
  NOTHING_TO_REPORT,
  PieceParser,
  prologReport,
  type PieceSettings,
} from './parser/piece-parser.js';
import { screen } from './parser/screen.js';
import { Tokenizer } from './parser/tokenizer.js';
import type { PartialTree } from './partial-tree.js';
import { Fault, Locator, startOf, type Surroundings } from './place.js';
import type { ParseReport } from './report.js';
import { Inclusion } from './xinclude/inclusion.js';

/** The handler may have received events by the time an error is thrown. It gets none for what `fastPath` takes. */
export function parsePartialTree(
  tree: PartialTree,
  handler: PartialTreeHandler,
  options: InputOptions = {},
  names = new NameTable(),
  fastPath?: FastPath,
): ParseReport {
  const { pieces, prolog } = tree;
  const bytes = asBuffer(tree.bytes);
  const { file } = pieces[0].surroundings;
  const budget = new ExpansionBudget(bytes.length + (prolog.dtd?.size ?? 0));
  const inclusion = inclusionFor(file, prolog, options, budget);
  const parser = new PieceParser(prolog, { handler, options, names, budget, inclusion });
  const onInclude = (): void => parser.warn(NOT_INCLUDED, file);
  pieces.forEach(({ start, contentStart, end, depth, openLines, mends, surroundings }, index) => {
    const last = tree.last && index === pieces.length - 1;
    const first = tree.first && index === 0;
    const piece = {
      bytes: bytes.subarray(start, end),
      contentStart: contentStart - start,
      depth,
      first,
      last,
      surroundings,
    };
    if (fastPath?.take({ ...piece, opensTree: index === 0, isMended: !!mends, onInclude }, prolog, budget)) return;
    parser.parse({
      decoded: decodeUtf8(piece.bytes, prolog.encoding, last, tree.invalidBytes),
      openLines,
      mends: mends && inText(mends, piece.bytes, piece.contentStart),
      start: decodeUtf8(bytes.subarray(start, contentStart), prolog.encoding).text.length,
      // After the first piece, the handler knows what is open.
      openNodes: { count: depth, open: (name) => index === 0 && handler.openAncestor(name) },
      first,
      last,
      surroundings,
    });
  });
  const report = withWarning(parser.report(tree.first), tree.warning, file);
  return inclusion?.addTo(report, !tree.last) ?? report;
}

function inclusionFor(
  file: string,
  prolog: Prolog,
  given: InputOptions,
  budget: ExpansionBudget,
): Inclusion | undefined {
  const bounds = prolog.includeBounds;
  if (!bounds) return undefined;
  const options = { ...given, stripWhitespace: false };
  const parse = (resource: ExternalBytes, handler: XmlHandler): ParseReport => {
    const origin = { file: resource.file, onDisk: false, bounds: { ...bounds, base: path.dirname(resource.file) } };
    const document = openWhole(resource.bytes, undefined, origin, options);
    budget.earnFile(`the DTD of ${resource.file}`, document.prolog.dtd?.size ?? 0);
    return parseWhole(document, () => ({ handler, options, names: new NameTable(), budget }));
  };
  return new Inclusion({ file, bounds, budget, stripWhitespace: given.stripWhitespace ?? false, parse });
}

/** With the offset in the text that `bytes` decode to, in place of one in the bytes from `start` on. */
function inText(mends: Mends, bytes: Buffer, start: number): Mends {
  return { ...mends, offset: decodeUtf8(bytes.subarray(0, start + mends.offset), 'UTF-8').text.length };
}

function withWarning(report: ParseReport, message: string | undefined, file: string): ParseReport {
  return message === undefined ? report : { ...report, warnings: [...report.warnings, { message, file }] };
}

/** Reads the input into memory whole, so it is for small documents. */
export function parseDocumentSync(
  input: WholeInput,
  handler: XmlHandler,
  options: InputOptions = {},
  names = new NameTable(),
  fastPath?: FastPath,
): ParseReport {
  const { bytes, encoding, warning } = readWhole(input, options);
  const document = openWhole(bytes, encoding, originOf(input), options);
  const { utf8, prolog, mends, surroundings, decoder } = document;
  decoder.addWarning(warning);
  let includeWarning: string | undefined;
  const piece = {
    onInclude: () => void (includeWarning = NOT_INCLUDED),
    bytes: utf8,
    contentStart: 0,
    depth: 0,
    first: true,
    last: true,
    opensTree: true,
    isMended: !!mends,
    surroundings,
  };
  // The budget goes by characters, which are not counted yet. They are at least a third of the bytes.
  if (fastPath?.take(piece, prolog, new ExpansionBudget(Math.floor(utf8.length / 3)))) {
    const report = withWarning(prologReport(prolog), includeWarning, surroundings.file);
    return withWarning(report, decoder.warning, surroundings.file);
  }
  let inclusion: Inclusion | undefined;
  const report = parseWhole(document, (length) => {
    const budget = new ExpansionBudget(length + (prolog.dtd?.size ?? 0));
    inclusion = inclusionFor(surroundings.file, prolog, options, budget);
    return { handler, options, names, budget, inclusion };
  });
  return inclusion?.addTo(report) ?? report;
}

interface WholeDocument {
  readonly utf8: Buffer;
  readonly decoder: Decoder;
  readonly mends: Mends | undefined;
  readonly prolog: Prolog;
  readonly surroundings: Surroundings;
}

function openWhole(bytes: Buffer, encoding: string | undefined, origin: Origin, options: InputOptions): WholeDocument {
  const [utf8, decoder] = wholeAsUtf8(bytes, origin.file, encoding, options.repair);
  const prolog = readProlog(headOf(utf8, options.repair), decoder, origin, options);
  return { utf8, decoder, mends: decoder.takeMends(utf8.length), prolog, surroundings: startOf(origin.file) };
}

/** `settingsFor` is told the length of the text. */
function parseWhole(
  { utf8, decoder, mends, prolog, surroundings }: WholeDocument,
  settingsFor: (length: number) => PieceSettings,
): ParseReport {
  const decoded = decodeUtf8(utf8, prolog.encoding, true, decoder.invalidBytes);
  const parser = new PieceParser(prolog, settingsFor(decoded.text.length));
  parser.parse({ decoded, start: 0, mends: mends && inText(mends, utf8, 0), first: true, last: true, surroundings });
  return withWarning(parser.report(true), decoder.warning, surroundings.file);
}

/** For `fn:parse-xml` and, with `fragment`, `fn:parse-xml-fragment`. It never touches a file. */
export function parseXmlText(text: string, handler: XmlHandler, { fragment = false } = {}): ParseReport {
  const input = { name: 'string', content: text };
  if (!fragment) return parseDocumentSync(input, handler);

  const [decoded] = decodeWhole(readWhole(input, {}).bytes, input.name, 'UTF-8');
  const budget = new ExpansionBudget(0);
  const checker = new EventChecker(handler, { names: new NameTable(), dtd: undefined, budget, stripWhitespace: false });
  const content = { checker, entities: new Entities(NO_DTD, false, budget), repair: undefined };
  let locator = new Locator(decoded.text, startOf(input.name));
  try {
    if (decoded.fault) throw decoded.fault;
    if (decoded.cutOff) throw new Fault(decoded.text.length, 'The text ends in half a character.', 'XML_ENCODING');
    const start = readTextDeclaration(decoded.text);
    const body = decoded.text.slice(start);
    locator = new Locator(body, { ...startOf(input.name), ...locator.place(start) });
    new Tokenizer(screen(body, { skip: [], last: false, repair: undefined }), content).readContent();
    checker.flushText();
  } catch (error) {
    throw error instanceof Fault ? locator.error(error) : error;
  }
  return NOTHING_TO_REPORT;
}
