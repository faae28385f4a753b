/** The ways to print a result. */
import type { OutputFormat } from '../basics/formats.js';
import { TwigError } from '../errors.js';
import type { Snapshot } from '../store/read/snapshot.js';
import { StoredNode } from '../store/read/stored-node.js';
import { storedNodesOf } from '../vectors/items.js';
import type { Item } from '../xquery/model/item.js';
import { XNode } from '../xquery/model/node.js';
import { serializeNode } from '../xquery/serialize/xml.js';
import { ByteOutput } from './bytes/byte-output.js';
import { PathReaders } from './gather/path-reader.js';
import type { GatherOptions } from './gather/subtree-printer.js';
import { type JsonOptions, JsonStyle } from './json/json-style.js';
import { JsonWriter } from './json/json-writer.js';
import { newTally } from './tally.js';
import { textOf, TextWriter } from './text-writer.js';
import type { Writer } from './writer.js';
import { Markup } from './xml/markup.js';
import { Tagger } from './xml/tagger.js';
import { XmlWriter } from './xml/xml-writer.js';

export { itemToJson, itemToValue, type JsonValue, type PlainValue } from './json/plain-values.js';

export type { Writer } from './writer.js';

export interface OutputOptions extends GatherOptions, JsonOptions {
  readonly format?: OutputFormat;
  readonly indent?: boolean;
}

/** No format ends with a newline. */
export function createWriter(snapshot: Snapshot, options: OutputOptions = {}, tally = newTally()): Writer {
  const { format = 'xml', indent = false } = options;
  switch (format) {
    case 'xml':
      return new XmlWriter(snapshot, indent, options);
    case 'text':
      return new TextWriter(snapshot, options);
    case 'json':
    case 'jsonl':
      return new JsonWriter(snapshot, format === 'jsonl', indent, new JsonStyle(options, tally));
    default:
      throw new TwigError('INVALID_ARGUMENT', `There is no format "${format}". Use xml, text, json or jsonl.`);
  }
}

/** One item as the `xml` format prints it. */
export function itemToXml(item: Item): string {
  if (!(item instanceof StoredNode)) return item instanceof XNode ? serializeNode(item) : textOf(item);
  const output = new ByteOutput();
  const tagger = new Tagger(new Markup(output), new PathReaders(item.snapshot), {});
  const nodes = storedNodesOf(item.snapshot, { kind: 'items', length: 1, values: [item] })!;
  while (!tagger.print(nodes, 0, 1)) output.due = false;
  return output.all().toString();
}
