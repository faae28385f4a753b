/** The lazy result of a query. It holds only its text and options, so one that is never read costs nothing. */
import type { Readable } from 'node:stream';
import { JsonStyle } from '../reconstruct/json/json-style.js';
import { itemToValue } from '../reconstruct/json/plain-values.js';
import type { OutputRecipe } from '../reconstruct/output-recipe.js';
import type { ResultSink } from '../reconstruct/sink.js';
import { newTally } from '../reconstruct/tally.js';
import { itemAt } from '../vectors/items.js';
import type { Task } from '../vectors/task.js';
import type { Vector } from '../vectors/vector.js';
import type { Item as EngineItem } from '../xquery/model/item.js';
import type { Connection } from './connection.js';
import { readOptions } from './options.js';
import { collect, oneByOne, toStream, toText } from './reading/delivery.js';
import type { Reading } from './reading/reading.js';
import type {
  Item,
  JsonOptions,
  MixedContent,
  OutputOptions,
  QueryOptions,
  Result,
  Serialization,
  Value,
} from './types/query.js';

/** What a result needs of its store. */
export type Reader = Pick<Connection, 'read' | 'stream'>;

const ITEMS_IN_A_BATCH = 256;

export class QueryResult implements Result {
  readonly #connection: Reader;
  readonly #text: string;
  readonly #options: QueryOptions;
  readonly #forItems: Reader;
  #tally = newTally();

  /** A later query may go anywhere from an item, so items may need a store that holds more than this query reads. */
  constructor(connection: Reader, text: string, options: QueryOptions, forItems = connection) {
    this.#connection = connection;
    this.#forItems = forItems;
    this.#text = text;
    this.#options = options;
  }

  get itemsRead(): number {
    return this.#tally.items;
  }

  get mixedContent(): MixedContent {
    return { split: this.#tally.split, withoutAttributes: this.#tally.bared };
  }

  text(output: OutputOptions = {}): Promise<string> {
    return this.#connection.read('query()', this.#options, (reading) => toText(this.bytes(reading, output, true)));
  }

  stream(output: OutputOptions = {}): Readable {
    return toStream(this.chunks(output));
  }

  chunks(output: OutputOptions = {}): AsyncIterable<Buffer> {
    return oneByOne(this.#connection.stream('query()', this.#options, (reading) => this.bytes(reading, output)));
  }

  serialization(): Promise<Serialization | null> {
    return this.#connection.read('query()', this.#options, async (reading) => {
      const declared = reading.prepare(this.#text).prepared.serialization;
      if (!declared) return null;
      const { method = 'xml', encoding = 'UTF-8', 'media-type': mediaType } = declared;
      return { method, encoding, mediaType };
    });
  }

  items(): Promise<Item[]> {
    return this.#forItems.read('query()', this.#options, (reading) => collect(this.#items(reading)));
  }

  first(): Promise<Item | undefined> {
    // With ancestors, a limit counts matches, and the first item is a document with all of its matches.
    const takesLimit = !this.#options?.withAncestors && this.#options?.limit !== 0;
    const options = takesLimit ? { ...this.#options, limit: 1 } : this.#options;
    return this.#forItems.read('query()', options, async (reading) => {
      for await (const items of this.#items(reading)) {
        if (items.length > 0) return items[0];
      }
      return undefined;
    });
  }

  values<T = Value>(json: JsonOptions = {}): Promise<T[]> {
    return this.#connection.read('query()', this.#options, (reading) => {
      const options = this.#jsonOptions(readOptions("a result's values()", json));
      return collect(
        this.#batches(reading, (items) =>
          items.map((item) => itemToValue(item, new JsonStyle(options, this.#tally)) as T),
        ),
      );
    });
  }

  [Symbol.asyncIterator](): AsyncIterator<Item> {
    return oneByOne(this.#forItems.stream('query()', this.#options, (reading) => this.#items(reading)));
  }

  #jsonOptions({ types = this.#options.types, mixed = this.#options.mixed }: JsonOptions): JsonOptions {
    return { types, mixed };
  }

  /** `asText` asks for UTF-8, whatever encoding the query declares. */
  protected bytes(reading: Reading, output: OutputOptions, asText = false): AsyncIterable<Buffer[]> {
    const { format, indent, ...json } = readOptions("a result's text() or stream()", output);
    const { reconstruct: method, xpath1 = false } = this.#options;
    this.#tally = newTally();
    const query = reading.prepare(this.#text);
    const declared = format === undefined ? query.prepared.serialization : null;
    const recipe: OutputRecipe = declared
      ? { kind: 'declared', parameters: { ...declared, indent: indent ?? declared.indent }, asText }
      : { kind: 'items', options: { format, indent, method, ...this.#jsonOptions(json) }, xpath1 };
    return reading.write(query, recipe, this.#tally);
  }

  #items(reading: Reading): AsyncIterable<Item[]> {
    return this.#batches(reading, (items) => reading.handOut(items));
  }

  #batches<Piece>(reading: Reading, convert: (items: EngineItem[]) => Piece[]): AsyncIterable<Piece[]> {
    let waiting: EngineItem[] = [];
    const sink: ResultSink = {
      *write(vector: Vector): Task {
        for (let index = 0; index < vector.length; index++) {
          if (waiting.push(itemAt(reading.snapshot, vector, index)) === ITEMS_IN_A_BATCH) yield;
        }
      },
    };
    this.#tally = newTally();
    return reading.run(reading.prepare(this.#text), sink, () => {
      if (waiting.length === 0) return [];
      const items = waiting;
      waiting = [];
      this.#tally.items += items.length;
      return convert(items);
    });
  }
}
