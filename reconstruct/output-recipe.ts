/** How a result is printed, as plain data, so that other threads can print parts of it in the same way. */
import { createWriter, type OutputOptions, type Writer } from './output.js';
import type { Enclosing, PartOutput, ResultSink } from './sink.js';
import type * as Tables from './table/table.js';
import type { Snapshot } from '../store/read/snapshot.js';
import { countingSink } from './counting-sink.js';
import { withXPath1Numbers } from './xpath1-numbers.js';

export type OutputRecipe =
  | { readonly kind: 'items'; readonly options: OutputOptions; readonly xpath1: boolean }
  | { readonly kind: 'table'; readonly options: Tables.TableWriterOptions; readonly layout: Tables.TableLayout };

/** What has been printed so far. */
export interface Tally {
  items: number;
  /** The cells that got the formula guard. */
  guarded: number;
}

export interface Output {
  readonly writer: Writer;
  /** Where the items go on their way to the writer. */
  readonly sink: ResultSink;
}

export type OutputMaker = (tally: Tally) => Output;

export async function outputMaker(snapshot: Snapshot, recipe: OutputRecipe): Promise<OutputMaker> {
  if (recipe.kind === 'table') {
    const { createTableWriter } = await import('./table/table.js');
    return (tally) => {
      const writer = createTableWriter(snapshot, recipe.layout, {
        ...recipe.options,
        onGuarded: () => tally.guarded++,
      });
      return { writer, sink: countingSink(writer, tally) };
    };
  }
  const { format } = recipe.options;
  const spellsNumbers = recipe.xpath1 && format !== 'json' && format !== 'jsonl';
  return (tally) => {
    const writer = createWriter(snapshot, recipe.options);
    return { writer, sink: countingSink(spellsNumbers ? withXPath1Numbers(writer) : writer, tally) };
  };
}

export function partOutput(make: OutputMaker, within: readonly Enclosing[]): PartOutput {
  const tally = { items: 0, guarded: 0 };
  const { writer, sink } = make(tally);
  writer.beginPart(within);
  // The header of a table is the whole's.
  tally.guarded = 0;
  return { sink, bytes: () => writer.length, finish: () => ({ ...tally, chunks: writer.endPart() }) };
}
