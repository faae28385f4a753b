/**
 * XInclude for one partial tree or small document: finds and reads what it includes, within the bounds and the budget
 * of external entities. Included XML is streamed to the handler, unless a pointer picks from it.
 */
import path from 'node:path';
import { pathToFileURL } from 'node:url';

import type { ExpansionBudget } from '../dtd/expansion-budget.js';
import { readExternalBytes, type ExternalBytes, type Unread } from '../dtd/external.js';
import type { Bounds } from '../dtd/prolog.js';
import type { XmlHandler } from '../handler.js';
import { MAX_ENTITY_DEPTH } from '../limits.js';
import { abridged } from '../names.js';
import type { OpenNodes } from '../parser/event-checker.js';
import { CURRENT_TAG } from '../parser/name-table.js';
import type { Expansion } from '../parser/piece-parser.js';
import { Fault } from '../place.js';
import { mergeRepairs, type InputWarning, type ParseReport, type Repair } from '../report.js';
import { includedText } from './included-text.js';
import { Includer, type Request } from './includer.js';
import { Merger, relativeUrl } from './merger.js';
import { RecordedDocument } from './pointer.js';
import { documentScope, TagGatherer, type TagSink } from './tags.js';

/** What an inclusion costs besides its length, so that a bomb of tiny files is refused after few reads. */
const COST_OF_INCLUSION = 1000;

export interface InclusionSettings {
  /** The including document. */
  readonly file: string;
  readonly bounds: Bounds;
  readonly budget: ExpansionBudget;
  readonly stripWhitespace: boolean;
  /** Parses an included document, and leaves its includes to the handler. */
  parse(resource: ExternalBytes, handler: XmlHandler): ParseReport;
}

export class Inclusion {
  readonly #settings: InclusionSettings;
  readonly #url: string;
  /** The files and pointers that are being included. */
  readonly #chain: string[] = [];
  readonly #recorded = new Map<string, RecordedDocument>();
  readonly #warnings = new Map<string, InputWarning>();
  #repairs: Repair[] = [];
  #metXml11 = false;

  constructor(settings: InclusionSettings) {
    this.#settings = settings;
    this.#url = pathToFileURL(path.join(settings.bounds.base ?? '/', path.basename(settings.file))).href;
  }

  /** For one piece, which must not begin or end inside an include. */
  begin(handler: XmlHandler, openNodes: OpenNodes | undefined): Expansion {
    const scope = documentScope(this.#url);
    const merger = new Merger(handler, { scope, openNodes, stripWhitespace: this.#settings.stripWhitespace });
    const gatherer = new TagGatherer(this.#includer(merger, this.#url), scope);
    return {
      handler: gatherer,
      end(offset) {
        merger.flushText();
        merger.checkRoots(gatherer.roots, offset);
      },
    };
  }

  /** Adds what the included documents have to tell. `isPart` says that other trees may include more. */
  addTo(report: ParseReport, isPart = false): ParseReport {
    const warnings = [...report.warnings, ...this.#warnings.values()];
    const repairs = mergeRepairs([...report.repairs, ...this.#repairs]);
    return { ...report, warnings, repairs, xml11: isPart || this.#metXml11 || report.xml11 };
  }

  #includer(sink: TagSink, ownUrl: string): Includer {
    return new Includer(sink, (request, target) => {
      const failure = this.#fetch(request.href === '' ? { ...request, url: ownUrl } : request, target, ownUrl);
      return failure && `The included file "${abridged(request.href || path.posix.basename(ownUrl))}" ${failure}`;
    });
  }

  #fetch(request: Request, sink: TagSink, ownUrl: string): string | undefined {
    const { url, pointer } = request;
    // A pointer into the including document sees it as it is written, since its expansion is not done yet.
    const isOwn = url === ownUrl;
    const key = `${isOwn} ${url}`;
    if (pointer === undefined || !this.#recorded.has(key)) {
      const resource = this.#read(url);
      if (!('bytes' in resource)) return resource.included ?? resource.reason;
      if (request.isText) return void sink.text(includedText(resource, request.encoding));
      if (pointer === undefined) return void this.#parse(resource, url, this.#includer(sink, url));
      const recorded = new RecordedDocument();
      const { idAttributes } = this.#parse(resource, url, isOwn ? recorded : this.#includer(recorded, url), isOwn);
      recorded.indexIds(idAttributes);
      this.#recorded.set(key, recorded);
    }
    const document = this.#recorded.get(key)!;
    const element = document.find(pointer);
    if (!element) return `has no element at the xpointer "${abridged(pointer)}".`;
    this.#settings.budget.spend(COST_OF_INCLUSION + element.size, CURRENT_TAG);
    this.#within(`${url}#${pointer}`, () => document.replay(element, isOwn ? this.#includer(sink, url) : sink));
    return undefined;
  }

  #read(url: string): ExternalBytes | Unread {
    const { bounds, budget, file } = this.#settings;
    const relative = relativeUrl(this.#url, url);
    const isAbsolute = relative === url || (relative.startsWith('../') && typeof bounds.roots[0] === 'string');
    const resource = readExternalBytes(
      { systemId: isAbsolute ? url : `./${relative}`, base: bounds.base },
      bounds.roots,
    );
    budget.spend(COST_OF_INCLUSION, CURRENT_TAG);
    if ('bytes' in resource) {
      budget.earnFile(resource.file, resource.bytes.length);
      budget.spend(resource.bytes.length, CURRENT_TAG);
    } else if (!resource.isAbsent) {
      // Without a fallback this is an error, and the warning is never seen.
      const message = `A fallback was used, because an included file ${resource.included ?? resource.reason}`;
      if (!this.#warnings.has(message)) this.#warnings.set(message, { message, file });
    }
    return resource;
  }

  #parse(resource: ExternalBytes, url: string, sink: TagSink, isAsWritten = false): ParseReport {
    const parse = (): ParseReport => this.#settings.parse(resource, new TagGatherer(sink, documentScope(url)));
    if (isAsWritten) return parse();
    const report = this.#within(resource.file, parse);
    for (const warning of report.warnings)
      if (!this.#warnings.has(warning.message)) this.#warnings.set(warning.message, warning);
    this.#repairs = mergeRepairs([...this.#repairs, ...report.repairs]);
    this.#metXml11 ||= report.xml11 === true;
    return report;
  }

  #within<Result>(link: string, work: () => Result): Result {
    if (this.#chain.includes(link)) {
      const message = `The includes form a loop: "${abridged(path.basename(link))}" comes to include itself. Break it.`;
      throw new Fault(CURRENT_TAG, message, 'XML_ENTITY');
    }
    if (this.#chain.push(link) > MAX_ENTITY_DEPTH) throw Fault.limit(CURRENT_TAG, 'includeDepth');
    const result = work();
    this.#chain.pop();
    return result;
  }
}
