/** Parses the pieces of one partial tree, or a small document as one piece, and gathers the report. */
import { pushAll } from '../../basics/arrays.js';
import { emptyDtd, type Dtd } from '../dtd/dtd.js';
import { Entities, type Repairer } from '../dtd/entities.js';
import type { ExpansionBudget } from '../dtd/expansion-budget.js';
import type { Prolog } from '../dtd/prolog.js';
import type { XmlHandler } from '../handler.js';
import type { DecodedText } from '../input/decode.js';
import type { Mends } from '../input/decoder.js';
import type { InputOptions } from '../options.js';
import { Fault, Locator, RepairLog, type Surroundings } from '../place.js';
import { mergeRepairs, type InputWarning, type ParseReport, type Repair } from '../report.js';
import { EventChecker, type OpenNodes } from './event-checker.js';
import type { NameTable } from './name-table.js';
import { screen, type Screened } from './screen.js';
import { truncationFault, unclosedFault } from './syntax-faults.js';
import { Tokenizer } from './tokenizer.js';
import { TopLevel } from './top-level.js';

export interface DecodedPiece {
  readonly decoded: DecodedText;
  /** The offset after the start tags of the open nodes. */
  readonly start: number;
  readonly openNodes?: OpenNodes;
  readonly openLines?: readonly number[];
  /** With the offset in the decoded text. */
  readonly mends?: Mends;
  /** Of the whole document. */
  readonly first: boolean;
  readonly last: boolean;
  readonly surroundings: Surroundings;
}

/** XInclude, between the parser and the handler of one piece. It takes the open nodes as elements, and strips whitespace. */
export interface Expansion {
  readonly handler: XmlHandler;
  end(offset: number): void;
}

export interface PieceSettings {
  readonly handler: XmlHandler;
  readonly options: InputOptions;
  readonly names: NameTable;
  /** All the pieces share it. */
  readonly budget: ExpansionBudget;
  readonly inclusion?: { begin(handler: XmlHandler, openNodes: OpenNodes | undefined): Expansion };
}

export const NO_DTD = emptyDtd([]);
const NO_DTD_IN_XML11: Dtd = { ...NO_DTD, xml11: true };
const KEPT_UNDECLARED = 'References to entities that the DTD does not declare were kept as text.';

export const NOT_INCLUDED =
  'The elements of XInclude were kept as they are. Have them replaced by what they name with --xinclude.';

export const NOTHING_TO_REPORT: ParseReport = { warnings: [], repairs: [], idAttributes: [] };

export function prologReport({ warnings, repairs, dtd, xml11 }: Prolog): ParseReport {
  const report = { warnings, repairs, idAttributes: dtd?.idAttributes ?? [] };
  return xml11 ? { ...report, xml11 } : report;
}

export class PieceParser {
  readonly #prolog: Prolog;
  readonly #dtd: Dtd;
  readonly #handler: XmlHandler;
  readonly #options: InputOptions;
  readonly #names: NameTable;
  readonly #entities: Entities;
  readonly #inclusion: PieceSettings['inclusion'];
  readonly #warnings = new Map<string, InputWarning>();
  readonly #repairs: Repair[] = [];

  constructor(prolog: Prolog, { handler, options, names, budget, inclusion }: PieceSettings) {
    this.#inclusion = inclusion;
    this.#prolog = prolog;
    this.#dtd = prolog.dtd ?? (prolog.xml11 ? NO_DTD_IN_XML11 : NO_DTD);
    this.#handler = handler;
    this.#options = options;
    this.#names = names;
    this.#entities = new Entities(this.#dtd, prolog.standalone, budget);
  }

  parse(piece: DecodedPiece): void {
    const locator = new Locator(piece.decoded.text, piece.surroundings, piece.start);
    const log = new RepairLog(piece.start);

    if (piece.mends) log.add(piece.mends.kind, piece.mends.offset, piece.mends.count);
    try {
      this.#tokenize(piece, locator, this.#options.repair ? (kind, offset) => log.add(kind, offset) : undefined);
    } catch (error) {
      throw error instanceof Fault ? locator.error(error) : error;
    }
    pushAll(this.#repairs, log.list(locator));
    if (this.#entities.keptUndeclared) this.warn(KEPT_UNDECLARED, piece.surroundings.file);
  }

  warn(message: string, file: string): void {
    this.#warnings.set(message, { message, file });
  }

  /** `first` says that the pieces began the document, so that the report covers its prolog too. */
  report(first: boolean): ParseReport {
    const report = first ? prologReport(this.#prolog) : NOTHING_TO_REPORT;
    const repairs = mergeRepairs([...report.repairs, ...this.#repairs]);
    return { ...report, warnings: [...report.warnings, ...this.#warnings.values()], repairs };
  }

  #tokenize(piece: DecodedPiece, locator: Locator, repair: Repairer | undefined): void {
    const { text, cutOff } = piece.decoded;
    const entities = this.#entities;
    const expansion = this.#inclusion?.begin(this.#handler, piece.openNodes);
    const checker = new EventChecker(expansion?.handler ?? this.#handler, {
      names: this.#names,
      dtd: this.#dtd,
      budget: entities.budget,
      stripWhitespace: !expansion && (this.#options.stripWhitespace ?? false),
      openNodes: expansion ? undefined : piece.openNodes,
    });
    const screened = this.#screen(piece, repair);
    const topLevel = new TopLevel(
      screened.text.slice(0, screened.fault?.offset),
      !piece.first && piece.start === 0,
      repair,
    );
    topLevel.gap(0);
    const lineOf = (offset: number, depth: number): number =>
      offset < piece.start ? piece.openLines![depth] : locator.place(offset).line;
    const tokenizer = new Tokenizer(screened, { checker, entities, repair, topLevel, lineOf });
    if (piece.last) {
      const open = tokenizer.readLastPiece();
      if (!topLevel.hasRoot) throw new Fault(text.length, 'The input ends before any root element. Is it complete?');
      if (topLevel.markupFollows || cutOff) {
        const section = tokenizer.unclosedSection;
        if (!repair) throw section < 0 ? truncationFault(text.length, open) : unclosedFault(text, section);
        if (section >= 0) repair('unclosed-section', section);
        repair('truncated', text.length);
        while (checker.depth > 0) checker.end();
      }
    } else tokenizer.readPiece();
    expansion?.end(text.length);
    if (checker.metInclude && !this.#options.xinclude) this.warn(NOT_INCLUDED, piece.surroundings.file);
  }

  /**
   * Runs the checks that come before tokenising. The earliest fault is kept until the tokenizer gets there,
   * so that the first defect of a document is the one reported, wherever it was cut.
   */
  #screen({ decoded, first, last }: DecodedPiece, repair: Repairer | undefined): Screened {
    const skip = first ? this.#prolog.spans : [];
    const encoding = this.#options.encoding ? undefined : this.#prolog.encoding;
    const screened = screen(decoded.text, { skip, last, encoding, repair });
    const faults = [decoded.fault, screened.fault];
    try {
      this.#entities.charge(decoded.text, skip.at(-1)?.end ?? 0);
    } catch (error) {
      // The text before a bomb's last reference may hold nearly all of it, so a limit does not wait its turn.
      if (!(error instanceof Fault) || error.code === 'LIMIT_EXCEEDED') throw error;
      faults.push(error);
    }
    const [fault] = faults.filter((found) => found !== undefined).sort((a, b) => a.offset - b.offset);
    return fault ? { ...screened, fault } : screened;
  }
}
