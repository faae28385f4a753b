/** From a partial tree, a small document or a string to checked events. All of it is synchronous, on any thread. */
import { emptyDtd } from './dtd/dtd.js';
import { Entities, type Repairer } from './dtd/entities.js';
import { ExpansionBudget } from './dtd/expansion-budget.js';
import { readProlog, type Prolog } from './dtd/prolog.js';
import { readTextDeclaration } from './dtd/xml-declaration.js';
import type { PartialTreeHandler, XmlHandler } from './handler.js';
import { decodeUtf8, decodeWhole, type DecodedText } from './input/decode.js';
import { asBuffer, inputName, readWhole } from './input/source.js';
import type { InputOptions, WholeInput } from './options.js';
import { EventChecker, type OpenNodes } from './parser/event-checker.js';
import { NameTable } from './parser/name-table.js';
import { screen, type Screened } from './parser/screen.js';
import { truncationFault } from './parser/syntax-faults.js';
import { Tokenizer } from './parser/tokenizer.js';
import { TopLevel } from './parser/top-level.js';
import type { PartialTree } from './partial-tree.js';
import { Fault, Locator, RepairLog, startOf, type Surroundings } from './place.js';
import type { ParseReport } from './report.js';

interface Chunk extends DecodedText {
  /** The offset after the start tags of the open nodes. */
  readonly start: number;
  readonly openNodes?: OpenNodes;
  readonly first: boolean;
  readonly last: boolean;
  readonly surroundings: Surroundings;
  readonly prolog: Prolog;
}

/** The handler may have received events by the time an error is thrown. */
export function parsePartialTree(
  tree: PartialTree,
  handler: PartialTreeHandler,
  options: InputOptions = {},
  names = new NameTable(),
): ParseReport {
  const { first, last, surroundings, prolog } = tree;
  const bytes = asBuffer(tree.bytes);
  const start = decodeUtf8(bytes.subarray(0, tree.chunkStart), prolog.encoding).text.length;
  const openNodes: OpenNodes = { count: tree.depth, open: (name) => handler.openAncestor(name) };
  const decoded = decodeUtf8(bytes, prolog.encoding, last);
  return parseChunk({ ...decoded, start, openNodes, first, last, surroundings, prolog }, handler, options, names);
}

/** Reads the input into memory whole, so it is for small documents. */
export function parseDocumentSync(
  input: WholeInput,
  handler: XmlHandler,
  options: InputOptions = {},
  names = new NameTable(),
): ParseReport {
  const file = inputName(input);
  const { bytes, encoding } = readWhole(input, options);
  const [decoded, detected] = decodeWhole(bytes, file, encoding);
  const prolog = readProlog(decoded, detected, { file, onDisk: 'path' in input }, options);
  const { text, fault, cutOff } = decoded;
  const chunk = { text, fault, cutOff, start: 0, first: true, last: true, surroundings: startOf(file), prolog };
  return parseChunk(chunk, handler, options, names);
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
    const start = readTextDeclaration(decoded.text);
    const body = decoded.text.slice(start);
    locator = new Locator(body, { ...startOf(input.name), ...locator.place(start) });
    new Tokenizer(screen(body, { skip: [], last: false, repair: undefined }), content).runAsContent();
    checker.flushText();
  } catch (error) {
    throw error instanceof Fault ? locator.error(error) : error;
  }
  return { warnings: [], repairs: [], idAttributes: [] };
}

const NO_DTD = emptyDtd([]);

function parseChunk(chunk: Chunk, handler: XmlHandler, options: InputOptions, names: NameTable): ParseReport {
  const { first, prolog } = chunk;
  const locator = new Locator(chunk.text, chunk.surroundings, chunk.start);
  const log = new RepairLog(chunk.start);
  const repair: Repairer | undefined = options.repair ? (kind, offset) => log.add(kind, offset) : undefined;
  const dtd = prolog.dtd ?? NO_DTD;
  const budget = new ExpansionBudget(chunk.text.length + dtd.size);
  const entities = new Entities(dtd, prolog.standalone, budget);
  const stripWhitespace = options.stripWhitespace ?? false;
  const checker = new EventChecker(handler, { names, dtd, budget, stripWhitespace, openNodes: chunk.openNodes });
  try {
    const screened = screenChunk(chunk, entities, options, repair);
    const topLevel = new TopLevel(screened.text, !first && chunk.start === 0, repair);
    topLevel.gap(0);
    const tokenizer = new Tokenizer(screened, { checker, entities, repair, topLevel });
    tokenizer.run();
    if (!chunk.last) tokenizer.endsBetweenTokens();
    else if (!topLevel.hasRoot) throw new Fault(chunk.text.length, 'The input ends before any root element.');
    else if (topLevel.markupFollows || chunk.cutOff) {
      if (!repair) throw truncationFault(chunk.text.length, tokenizer.openElement);
      repair('truncated', chunk.text.length);
      while (checker.depth > 0) checker.end();
    }
    checker.flushText();
  } catch (error) {
    throw error instanceof Fault ? locator.error(error) : error;
  }
  const repairs = log.list(locator);
  if (!first) return { warnings: [], repairs, idAttributes: [] };
  return { warnings: prolog.warnings, repairs: [...prolog.repairs, ...repairs], idAttributes: dtd.idAttributes };
}

/**
 * Runs the checks that come before tokenising. The text is cut at the earliest fault and the fault kept for later, so
 * that the first defect of a document is the one reported, wherever its chunks end.
 */
function screenChunk(chunk: Chunk, entities: Entities, options: InputOptions, repair?: Repairer): Screened {
  const { text, prolog } = chunk;
  const skip = chunk.first ? prolog.spans : [];
  const encoding = options.encoding ? undefined : prolog.encoding;
  const screened = screen(text, { skip, last: chunk.last, encoding, repair });
  const faults = [chunk.fault, screened.fault];
  try {
    entities.charge(text, skip.at(-1)?.end ?? 0);
  } catch (error) {
    // The text before a bomb may hold nearly all of it, so a limit does not wait its turn.
    if (!(error instanceof Fault) || error.code === 'LIMIT_EXCEEDED') throw error;
    faults.push(error);
  }
  const [fault] = faults.filter((found) => found !== undefined).sort((a, b) => a.offset - b.offset);
  return fault ? { ...screened, text: screened.text.slice(0, fault.offset), fault } : screened;
}
