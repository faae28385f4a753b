/** Parses a DOCTYPE and its subsets into a `Dtd`. With repair, a malformed declaration is skipped and the rest kept. */
import path from 'node:path';
import type { TwigError } from '../../errors.js';
import { Fault, Locator, startOf } from '../place.js';
import type { Repair } from '../report.js';
import { Declarations, NAME_TOKEN, NCNAME_TOKEN } from './declarations.js';
import { emptyDtd, type Dtd, type ExternalId, type Root } from './dtd.js';
import { ExpansionBudget } from './expansion-budget.js';
import { readExternalFile } from './external.js';
import { opaqueEnd, type Span } from './outline.js';
import { DtdReader, externalFrame, type Frame } from './reader.js';

export interface DoctypeSource {
  readonly file: string;
  /** The document, at least as far as the end of its DOCTYPE. */
  readonly text: string;
  /** Absent if there is only `dtdFile`. */
  readonly span?: Span;
  readonly base: string | undefined;
  readonly roots: readonly Root[];
  /** The real path of a file that stands for the external subset. */
  readonly dtdFile?: string;
  readonly standalone: boolean;
  readonly xml11: boolean;
  readonly repair: boolean;
}

export interface ParsedDoctype {
  readonly dtd: Dtd;
  readonly repair?: Repair;
  /** Files whose presence or content the result depends on. */
  readonly files: readonly string[];
}

export function parseDoctype(source: DoctypeSource): ParsedDoctype {
  return new DoctypeParser(source).parse();
}

class DoctypeParser {
  readonly #source: DoctypeSource;
  readonly #dtd: Dtd;
  readonly #reader: DtdReader;
  readonly #declarations: Declarations;
  #repair: Repair | undefined;

  constructor(source: DoctypeSource) {
    const size = source.span ? source.span.end - source.span.start : 0;
    const budget = new ExpansionBudget(size);
    this.#source = source;
    this.#dtd = { ...emptyDtd(source.roots), size, xml11: source.xml11 };
    this.#reader = new DtdReader(this.#dtd, budget, source.standalone);
    this.#declarations = new Declarations(this.#reader, this.#dtd, budget);
  }

  parse(): ParsedDoctype {
    const reader = this.#reader;
    const { file, text, span, base, dtdFile } = this.#source;
    let id: ExternalId | undefined;
    if (span) {
      const frame: Frame = { text: text.slice(0, span.end), at: span.start, file, base, external: false };
      reader.within(frame, () => this.#guarded(() => (id = this.#doctype())));
    }
    const subset = dtdFile
      ? reader.fetch({ systemId: dtdFile, base }, readExternalFile(dtdFile))
      : id && reader.fetch(id);
    if (subset) reader.within(externalFrame(subset, dtdFile && path.dirname(dtdFile)), () => this.#subset());
    return { dtd: this.#dtd, repair: this.#repair, files: [...reader.files] };
  }

  #doctype(): ExternalId | undefined {
    const reader = this.#reader;
    reader.expect('<!DOCTYPE');
    reader.expectSpace();
    reader.expect(NAME_TOKEN, 'the name of the root element');
    const id = reader.plainSpace() && reader.match(/(?=[SP])/y) === '' ? this.#declarations.externalId() : undefined;
    reader.plainSpace();
    if (reader.take('[')) this.#subset(/\][ \t\n]*>$/y);
    else reader.expect('>', 'SYSTEM, PUBLIC, "[" or ">"');
    return id;
  }

  /** Reads declarations up to `end`, or else to the end of the current text. */
  #subset(end?: RegExp): void {
    const reader = this.#reader;
    const { frame } = reader;
    let includes = 0;
    for (reader.plainSpace(); !reader.atEnd; reader.plainSpace()) {
      if (end && reader.match(end)) return;
      const start = frame.at;
      const done = this.#guarded(() => {
        if (includes > 0 && reader.take(']]>')) includes--;
        else if (frame.external && reader.take('<![')) includes += this.#conditionalSection();
        else this.#markup();
        // A declaration may end inside an entity that it did not begin in. Only validation forbids that.
        while (reader.frame !== frame) {
          reader.space();
          if (reader.frame !== frame) this.#markup();
        }
      });
      if (!done) frame.at = nextDeclaration(frame.text, start, end !== undefined);
    }
    if (end || includes > 0) this.#guarded(() => reader.expect(end ? ']>' : ']]>'));
  }

  #markup(): void {
    const reader = this.#reader;
    if (reader.take('<!ENTITY')) return this.#declarations.entity();
    if (reader.take('<!ELEMENT')) return this.#declarations.element();
    if (reader.take('<!ATTLIST')) return this.#declarations.attributeList();
    if (reader.take('<!NOTATION')) return this.#declarations.notation();
    if (reader.take('<!--')) {
      this.#skipPast('--', 'comment');
      reader.expect('>', '">", since a comment cannot hold "--"');
    } else if (reader.take('<?')) {
      if (/^xml$/i.test(reader.expect(NCNAME_TOKEN, 'a target'))) throw reader.fault('The target "xml" is reserved.');
      if (reader.plainSpace()) this.#skipPast('?>', 'processing instruction');
      else reader.expect('?>');
    } else {
      const name = reader.reference();
      if (name === undefined) throw reader.fault('Expected a declaration.');
      const frame = reader.open(name);
      if (frame) reader.within(frame, () => this.#subset());
    }
  }

  /** Gives 1 if an INCLUDE section is now open. A section whose keyword is in an unread entity is ignored. */
  #conditionalSection(): number {
    const reader = this.#reader;
    const { missed } = reader;
    reader.space();
    const keyword = reader.missed > missed ? 'IGNORE' : reader.expect(/INCLUDE|IGNORE/y, 'INCLUDE or IGNORE');
    reader.space();
    reader.expect('[');
    if (keyword === 'INCLUDE') return 1;
    for (let depth = 1; depth > 0;) {
      if (reader.atEnd) reader.space();
      depth += reader.expect(/[^]*?(?:<!\[|\]\]>)/y, '"]]>"').endsWith('[') ? 1 : -1;
    }
    return 0;
  }

  #skipPast(mark: string, construct: string): void {
    const { frame } = this.#reader;
    const at = frame.text.indexOf(mark, frame.at);
    if (at < 0) throw this.#reader.fault(`This ${construct} is never closed.`);
    this.#reader.checkCharacters(frame.at, at);
    frame.at = at + mark.length;
  }

  /** Runs `read`, and tells whether it got through. A fault is either passed over or thrown as a `TwigError`. */
  #guarded(read: () => void): boolean {
    const reader = this.#reader;
    const { frame, missed } = reader;
    try {
      read();
      return true;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (error.code === 'LIMIT_EXCEEDED') throw this.#locate(error);
      if (reader.missed === missed) {
        const { message, code } = error;
        const advice = `The DTD is malformed. ${message} Correct it, or skip what is malformed with --repair.`;
        if (!this.#source.repair) throw this.#locate(new Fault(0, advice, code));
        const { at } = reader.fileFrame;
        const first = this.#repair ?? { kind: 'malformed-dtd', count: 0, ...this.#locator().place(at) };
        this.#repair = { ...first, count: first.count + 1 };
      }
      reader.returnTo(frame);
      return false;
    }
  }

  #locate({ message, code }: Fault): TwigError {
    return this.#locator().error(new Fault(this.#reader.fileFrame.at, message, code));
  }

  #locator(): Locator {
    const { text, file, external } = this.#reader.fileFrame;
    return new Locator(external ? text : this.#source.text, startOf(file!));
  }
}

/** Where to go on after the malformed markup at `start`. */
function nextDeclaration(text: string, start: number, internal: boolean): number {
  const pattern = internal ? /<[!?]|\][ \t\n]*>$/g : /<[!?]/g;
  const isComment = text.startsWith('<!--', start);
  pattern.lastIndex = isComment ? Math.max(opaqueEnd(text, start), start + 1) : start + 1;
  return pattern.exec(text)?.index ?? text.length;
}
