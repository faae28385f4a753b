/** From the text of a query to something that runs: parse, translate, rewrite, and stream the result into a sink. */
import { TwigError } from '../errors.js';
import type { ResultSink, Task } from '../reconstruct/sink.js';
import type { Snapshot } from '../store/read/snapshot.js';
import type { Item, Sequence } from '../xquery/model/item.js';
import type { QueryModule } from '../xquery/syntax/module.js';
import { parseQuery } from '../xquery/syntax/parse-query.js';
import { describeProgram, type PlanDescription } from './algebra/describe.js';
import { Variables } from './algebra/plan.js';
import { translate } from './algebra/translate.js';
import { createCallContext } from './call-context.js';
import { Execution } from './execution.js';
import { Printer } from './operators/printer.js';
import { optimize } from './rewrites/optimize.js';
import { switchesOf } from './rewrites/switches.js';
import type { LiftedPattern } from './rewrites/patterns/tree-patterns.js';
import { rootPrefix } from './root-prefixes.js';
import { Run } from './run.js';

export type { PlanDescription };

export interface PlanOptions {
  /** The name of the context document. Null leaves the context absent; by default it is all documents. */
  readonly document?: string | null;
  readonly contextItem?: Item;
  /** By local name, or by `Q{uri}local`. */
  readonly variables?: ReadonlyMap<string, Sequence>;
  readonly namespaces?: Readonly<Record<string, string>>;
  readonly ignoreNamespaces?: boolean;
  readonly xpath1?: boolean;
  readonly baseUri?: string;
  /** False runs the canonical translation. */
  readonly optimize?: boolean;
  /** Names of rewrites to leave out. */
  readonly disable?: readonly string[];
  /** The most items to give. */
  readonly limit?: number;
  /** The bytes that one sort, grouping or join may hold. */
  readonly memoryBudget?: number;
}

export interface PreparedQuery {
  readonly module: QueryModule;
  /** The rewrites that changed the plan. */
  readonly rewrites: readonly string[];
  readonly patterns: readonly LiftedPattern[];
  describe(): PlanDescription;
  start(sink: ResultSink): Execution;
}

const NO_VARIABLES: ReadonlyMap<string, Sequence> = new Map();

export function prepareQuery(text: string, snapshot: Snapshot, options: PlanOptions = {}): PreparedQuery {
  const { document, contextItem, variables: given = NO_VARIABLES, limit = Infinity } = options;
  const switches = switchesOf(options.optimize ?? true, options.disable ?? []);
  const ordinal = typeof document === 'string' ? findDocument(snapshot, document) : -1;
  const module = parseQuery(text, {
    xpath1: options.xpath1,
    namespaces: options.namespaces,
    ignoreNamespaces: options.ignoreNamespaces,
    baseUri: options.baseUri,
    variables: given,
    resolvePrefix: (prefix) => (document === null || prefix === '' ? undefined : rootPrefix(snapshot, ordinal, prefix)),
  });
  const item = contextItem ?? (ordinal >= 0 ? snapshot.node(0, ordinal) : document === null ? null : 'documents');
  const variables = new Variables(module.variableCount);
  const context = createCallContext(module, snapshot);
  const canonical = translate(module, { variables: given, context: item }, variables);
  const { program, rewrites, patterns } = optimize(canonical, {
    snapshot,
    module,
    context,
    variables,
    switches,
    limit,
  });
  return {
    module,
    rewrites,
    patterns,
    describe: () => describeProgram(program, snapshot.summary, variables, switches),
    start(sink) {
      snapshot.blockSkipping = switches.has('skip-blocks');
      snapshot.readsAhead = switches.has('read-ahead');
      const run = new Run(snapshot, module, program, context, switches, options.memoryBudget);
      const task: Task = new Printer(run, sink, limit).print(program.body);
      return new Execution(task);
    },
  };
}

function findDocument(snapshot: Snapshot, name: string): number {
  const ordinal = snapshot.findDocument(name);
  if (ordinal >= 0) return ordinal;
  throw new TwigError(
    'DOCUMENT_NOT_FOUND',
    `The store has no document named "${name}". "twigdb list" shows the names.`,
  );
}
