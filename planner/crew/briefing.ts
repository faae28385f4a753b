/** All that another thread or machine needs to plan the same query, and one who runs its parts from that. */
import { type OutputMaker, type OutputRecipe, partOutput } from '../../reconstruct/output-recipe.js';
import type { ResultSink } from '../../reconstruct/sink.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { itemsOf } from '../../vectors/items.js';
import { NotPortable, type PortableVector, Porter } from '../../vectors/portable.js';
import { itemVector } from '../../vectors/reshape.js';
import { finished } from '../../vectors/task.js';
import type { Sequence } from '../../xquery/model/item.js';
import type { LibraryModule, QueryModule } from '../../xquery/syntax/module.js';
import type { Assignment, PartOutcome, Stretch } from '../operators/crew.js';
import type { PartRunner } from '../operators/exchange/part-runner.js';
import { type PlanOptions, type PreparedQuery, prepareQuery } from '../query.js';

export interface Briefing {
  readonly text: string;
  readonly options: Omit<
    PlanOptions,
    'contextItem' | 'variables' | 'analyze' | 'memoryBudget' | 'findModules' | 'functions'
  >;
  /** As the query read them, so that nobody else needs their files. */
  readonly libraries: readonly Pick<LibraryModule, 'uri' | 'name' | 'text'>[];
  readonly context: PortableVector;
  readonly variables: readonly (readonly [name: string, value: PortableVector])[];
  /** Null if the result is not printed. */
  readonly output: OutputRecipe | null;
}

/** Null if the query was given nodes that are not in its snapshot. */
export function briefingFor(
  snapshot: Snapshot,
  { text, libraries }: QueryModule,
  given: PlanOptions,
  output: OutputRecipe | null,
): Briefing | null {
  const { document, namespaces, ignoreNamespaces, xpath1, baseUri, optimize, disable, limit, wantsParts, now } = given;
  const porter = new Porter(snapshot);
  const pack = (items: Sequence): PortableVector => porter.pack(itemVector(items));
  try {
    return {
      text,
      options: {
        document,
        namespaces,
        ignoreNamespaces,
        xpath1,
        baseUri,
        optimize,
        disable,
        limit,
        wantsParts,
        now,
        resources: given.resources,
      },
      libraries: libraries.map((library) => ({ uri: library.uri, name: library.name, text: library.text })),
      context: pack(given.contextItem ? [given.contextItem] : []),
      variables: Array.from(given.variables ?? [], ([name, value]) => [name, pack(value)]),
      output,
    };
  } catch (error) {
    if (error instanceof NotPortable) return null;
    throw error;
  }
}

const NO_OUTPUT: ResultSink = { write: () => finished(undefined) };

/** One of a query's crew. It keeps the operators of an assignment from part to part, with their indexes and memos. */
export class Hand {
  readonly #query: PreparedQuery;
  readonly #makeOutput: OutputMaker | null;
  readonly #runners = new Map<Assignment, PartRunner>();

  /** `makeOutput` follows the briefing's recipe. */
  constructor(
    snapshot: Snapshot,
    { text, options, libraries, context, variables }: Briefing,
    makeOutput: OutputMaker | null,
  ) {
    this.#makeOutput = makeOutput;
    const porter = new Porter(snapshot);
    const unpack = (packed: PortableVector): Sequence => {
      const vector = porter.unpack(packed);
      return itemsOf(snapshot, vector, 0, vector.length);
    };
    this.#query = prepareQuery(text, snapshot, {
      ...options,
      findModules: (uri) => libraries.filter((library) => library.uri === uri),
      contextItem: unpack(context)[0],
      variables: new Map(variables.map(([name, value]) => [name, unpack(value)])),
    });
  }

  run(assignment: Assignment, stretch: Stretch): PartOutcome {
    const { printsWithin } = assignment;
    const output = printsWithin && partOutput(this.#makeOutput!, printsWithin);
    const runner = this.#runners.get(assignment) ?? this.#query.partRunner(assignment, output?.sink ?? NO_OUTPUT);
    if (runner === null) return { kind: 'failed' };
    this.#runners.set(assignment, runner);
    const outcome = runner.runPart(stretch, output);
    if (outcome.kind !== 'done') {
      runner.close();
      this.#runners.delete(assignment);
    }
    return outcome;
  }

  close(): void {
    for (const runner of this.#runners.values()) runner.close();
  }
}
