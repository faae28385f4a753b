/** From the text of a query to something that runs: parse, translate, rewrite, lower, and stream the result into a sink. */
import { TwigError } from '../errors.js';
import type { ResultSink } from '../reconstruct/sink.js';
import type { Snapshot } from '../store/read/snapshot.js';
import { Execution } from '../vectors/execution.js';
import type { Item, Sequence } from '../xquery/model/item.js';
import { asLimitError } from '../xquery/model/limits.js';
import { CODEPOINT_COLLATION } from '../xquery/operators/collation.js';
import type { QueryModule } from '../xquery/syntax/module.js';
import { parseQuery } from '../xquery/syntax/parse-query.js';
import { switchesOf } from './algebra/switches.js';
import { translate } from './algebra/translation/translate.js';
import { Variables } from './algebra/variables.js';
import { createCallContext } from './call-context.js';
import { runProgram } from './operators/build.js';
import { Run } from './operators/run.js';
import { describeProgram, type Activity, type PlanDescription } from './physical/describe.js';
import { lowerProgram } from './physical/lower.js';
import { optimize } from './rewrites/optimize.js';
import type { LiftedPattern } from './rewrites/scope.js';
import { rootPrefix } from './root-prefixes.js';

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
  /** Records what each operator does, for `describe`. */
  readonly analyze?: boolean;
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
  try {
    return planQuery(text, snapshot, options);
  } catch (error) {
    throw asLimitError(error);
  }
}

function planQuery(text: string, snapshot: Snapshot, options: PlanOptions): PreparedQuery {
  const { document, contextItem, variables: given = NO_VARIABLES, limit = Infinity, memoryBudget } = options;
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
  const allDocuments = document === null ? null : 'documents';
  const item = contextItem ?? (ordinal >= 0 ? snapshot.node(0, ordinal) : allDocuments);
  const variables = new Variables(module.variableCount);
  const context = createCallContext(module, snapshot);
  const kernels = switches.has('batch-kernels') && context.defaultCollation === CODEPOINT_COLLATION;

  const canonical = translate(module, { variables: given, context: item }, variables);
  const { program, facts, effects, rewrites, patterns } = optimize(canonical, {
    snapshot,
    module,
    context,
    variables,
    switches,
    limit,
  });
  const physical = lowerProgram(program, { facts, effects, switches, snapshot, xpath1: module.xpath1, kernels }, limit);
  const activities = options.analyze ? new Map<object, Activity>() : null;
  return {
    module,
    rewrites,
    patterns,
    describe: () => describeProgram(physical, snapshot.summary, variables, activities),
    start(sink) {
      snapshot.blockSkipping = switches.has('skip-blocks');
      snapshot.readsAhead = switches.has('read-ahead');
      snapshot.allowsPlane = switches.has('plane');
      const run = new Run({ snapshot, module, context, switches, kernels, memoryBudget, activities });
      return new Execution(runProgram(physical, run, sink, limit));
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
