/** How a result is printed, as plain data, so that other threads can print parts of it in the same way. */
import type { Snapshot } from '../store/read/snapshot.js';
import type { SerializationParameters } from '../xquery/serialize/parameters.js';
import { countingSink } from './counting-sink.js';
import { createWriter, type OutputOptions, type Writer } from './output.js';
import type { Enclosing, PartOutput, ResultSink } from './sink.js';
import type { TableLayout } from './table/layout.js';
import type * as Tables from './table/table.js';
import { type Tally, newTally } from './tally.js';
import { withXPath1Numbers } from './xpath1-numbers.js';

export type OutputRecipe =
  | { readonly kind: 'items'; readonly options: OutputOptions; readonly xpath1: boolean }
  | { readonly kind: 'declared'; readonly parameters: SerializationParameters; readonly asText: boolean }
  | { readonly kind: 'table'; readonly options: Tables.TableWriterOptions; readonly layout: TableLayout };

export interface Output {
  /** A whole `Writer` if the sink takes parts. */
  readonly writer: Pick<Writer, 'finish' | 'take'>;
  /** Where the items go on their way to the writer. */
  readonly sink: ResultSink;
}

export type OutputMaker = (tally: Tally) => Output;

export async function outputMaker(snapshot: Snapshot, recipe: OutputRecipe): Promise<OutputMaker> {
  if (recipe.kind === 'table') {
    const { createTableWriter } = await import('./table/table.js');
    return (tally) => {
      const writer = createTableWriter(snapshot, recipe.layout, recipe.options, tally);
      return { writer, sink: countingSink(writer, tally) };
    };
  }
  if (recipe.kind === 'declared') {
    const { DeclaredWriter } = await import('./declared-writer.js');
    return (tally) => {
      const writer = new DeclaredWriter(snapshot, recipe.parameters, recipe.asText);
      return { writer, sink: countingSink(writer, tally) };
    };
  }
  const { format } = recipe.options;
  const spellsNumbers = recipe.xpath1 && format !== 'json' && format !== 'jsonl';
  return (tally) => {
    const writer = createWriter(snapshot, recipe.options, tally);
    return { writer, sink: countingSink(spellsNumbers ? withXPath1Numbers(writer) : writer, tally) };
  };
}

export function partOutput(make: OutputMaker, within: readonly Enclosing[]): PartOutput {
  const tally = newTally();
  const { writer, sink } = make(tally) as Output & { readonly writer: Writer };
  writer.beginPart(within);
  // The header of a table is the whole's.
  tally.guarded = 0;
  return { sink, bytes: () => writer.length, finish: () => ({ ...tally, chunks: writer.endPart() }) };
}
