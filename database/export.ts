/** One document as a result. If it has control characters it is written as XML 1.1, so that it can be read again. */
import { Xml11Escaper } from '../xquery/serialize/xml11.js';
import { toText } from './reading/delivery.js';
import type { Reading } from './reading/reading.js';
import { QueryResult, type Reader } from './result.js';
import type { OutputOptions, StopOptions } from './types/query.js';
import { newTally } from '../reconstruct/tally.js';

const HAS_CONTROLS = String.raw`exists((.//text(), .//@*)[matches(., '[^\t\n\r -&#x10FFFF;]')])`;

export class DocumentExport extends QueryResult {
  readonly #name: string;

  constructor(connection: Reader, name: string, options: StopOptions) {
    super(connection, '.', { ...options, document: name });
    this.#name = name;
  }

  protected override async *bytes(reading: Reading, output: OutputOptions): AsyncGenerator<Buffer[]> {
    const markup = super.bytes(reading, output);
    if ((output.format ?? 'xml') !== 'xml' || !(await this.#needsXml11(reading))) return yield* markup;
    yield [Buffer.from('<?xml version="1.1" encoding="UTF-8"?>\n')];
    const escaper = new Xml11Escaper();
    for await (const chunks of markup) yield chunks.map((chunk) => Buffer.from(escaper.write(chunk.toString())));
    yield [Buffer.from(escaper.end())];
  }

  async #needsXml11(reading: Reading): Promise<boolean> {
    const { snapshot } = reading;
    if (!snapshot.mayNeedXml11(snapshot.findDocument(this.#name))) return false;
    const recipe = { kind: 'items', options: {}, xpath1: false } as const;
    return (await toText(reading.write(reading.prepare(HAS_CONTROLS), recipe, newTally()))) === 'true';
  }
}
