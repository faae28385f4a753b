/** From the text of a query to something that runs: parse, translate, rewrite, lower, and stream the result into a sink. */
import { TwigError } from '../errors.js';
import type { ResultSink } from '../reconstruct/sink.js';
import type { Snapshot } from '../store/read/snapshot.js';
import { Execution } from '../vectors/execution.js';
import { thresholds } from '../vectors/thresholds.js';
import { declaredOutput } from '../xquery/functions/environment/declared-output.js';
import type { Item, Sequence } from '../xquery/model/item.js';
import { asLimitError } from '../xquery/model/limits.js';
import { CODEPOINT_COLLATION } from '../xquery/operators/collation.js';
import type { SerializationParameters } from '../xquery/serialize/parameters.js';
import type { ParseOptions, QueryModule } from '../xquery/syntax/module.js';
import { parseQuery } from '../xquery/syntax/parse-query.js';
import { ANY_NODE } from './algebra/build.js';
import type { Program, Plan } from './algebra/plan.js';
import { switchesOf } from './algebra/switches.js';
import { translate } from './algebra/translation/translate.js';
import { mapProgram, visiting, contains } from './algebra/traverse.js';
import { Variables } from './algebra/variables.js';
import { createCallContext, type Resources } from './call-context.js';
import { partRunnerFor, runProgram } from './operators/build.js';
import type { Crew, Assignment } from './operators/crew.js';
import type { PartRunner } from './operators/exchange/part-runner.js';
import { Run } from './operators/run.js';
import { describeProgram, type Activity, type PlanDescription } from './physical/describe.js';
import { ExchangePlanner } from './physical/exchanges.js';
import { lowerProgram } from './physical/lower.js';
import { optimize } from './rewrites/optimize.js';
import type { LiftedPattern } from './rewrites/scope.js';
import { rootPrefix } from './root-prefixes.js';

export type { PlanDescription };

export interface PlanOptions extends Pick<ParseOptions, 'findModules' | 'functions'> {
  /** The name of the context document. Null leaves the context absent; by default it is all documents. */
  readonly document?: string | null;
  readonly contextItem?: Item;
  /** By local name, or by `Q{uri}local`. */
  readonly variables?: ReadonlyMap<string, Sequence>;
  readonly namespaces?: Readonly<Record<string, string>>;
  readonly ignoreNamespaces?: boolean;
  readonly xpath1?: boolean;
  readonly baseUri?: string;
  /** What `unparsed-text` and its kin may read, by name. */
  readonly resources?: Resources;
  /** False runs the canonical translation. */
  readonly optimize?: boolean;
  /** Names of rewrites to leave out. */
  readonly disable?: readonly string[];
  /** The result must be nodes, and comes in document order, as `Unfolder` needs it. */
  readonly withAncestors?: boolean;
  /** The most items to give. */
  readonly limit?: number;
  /** The bytes that sorts, groupings and joins may hold before they spill. */
  readonly memoryBudget?: number;
  /** Whether the caller has asked for threads or workers, so that a smaller store is worth cutting. */
  readonly wantsParts?: boolean;
  /** The time that the query sees, which must be the same for all its parts. */
  readonly now?: number;
  /** Records what each operator does, for `describe`. */
  readonly analyze?: boolean;
}

export interface PreparedQuery {
  readonly module: QueryModule;
  /** How the query wants its result printed, if it says. */
  readonly serialization: SerializationParameters | null;
  /** The rewrites that changed the plan. */
  readonly rewrites: readonly string[];
  readonly patterns: readonly LiftedPattern[];
  /** Whether it has parts that others could run. */
  readonly isCut: boolean;
  /** `crew` says in words where those run. */
  describe(crew?: string): PlanDescription;
  start(sink: ResultSink, crew?: Crew | null): Execution;
  /** For one of a crew. `sink` is of the kind that the query prints to. Null if its plan is not the assignment's. */
  partRunner(assignment: Assignment, sink: ResultSink): PartRunner | null;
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
    findModules: options.findModules,
    functions: options.functions,
    variables: given,
    resolvePrefix: (prefix) => (document === null || prefix === '' ? undefined : rootPrefix(snapshot, ordinal, prefix)),
  });
  const allDocuments = document === null ? null : 'documents';
  const item = contextItem ?? (ordinal >= 0 ? snapshot.node(0, ordinal) : allDocuments);
  const variables = new Variables(module.variableCount);
  const context = createCallContext(module, snapshot, options.now, options.resources);
  const serialization = declaredOutput(module.output, context);
  const kernels = switches.has('batch-kernels') && context.defaultCollation === CODEPOINT_COLLATION;

  const canonical = translate(
    options.withAncestors ? inDocumentOrder(module) : module,
    { variables: given, context: item },
    variables,
  );
  const { program, facts, effects, rewrites, patterns } = optimize(canonical, {
    snapshot,
    module,
    context,
    variables,
    switches,
    limit,
  });
  const isLarge = snapshot.span >= (options.wantsParts ? thresholds.cutStoreOnRequest : thresholds.cutStore);
  const cuts = isLarge && switches.has('exchange') && !module.callsHost && !seesWhereItRuns(program);
  const exchanges = cuts ? new ExchangePlanner(snapshot.summary, facts, variables) : null;
  const known = { facts, effects, switches, snapshot, xpath1: module.xpath1, kernels };
  const physical = lowerProgram(program, known, limit, exchanges);
  const activities = options.analyze ? new Map<object, Activity>() : null;

  const newRun = (budget: number | undefined, crew: Crew | null): Run => {
    snapshot.blockSkipping = switches.has('skip-blocks');
    snapshot.readsAhead = switches.has('read-ahead');
    snapshot.allowsPlane = switches.has('plane');
    return new Run({ snapshot, module, context, switches, kernels, memoryBudget: budget, crew, activities });
  };
  return {
    module,
    serialization,
    rewrites,
    patterns,
    isCut: physical.exchanges.size > 0,
    describe: (crew = 'on one thread') => describeProgram(physical, snapshot.summary, variables, activities, crew),
    start(sink, crew = null) {
      const run = newRun(memoryBudget, crew);
      return new Execution(runProgram(physical, run, sink, limit), run);
    },
    partRunner: (assignment, sink) => partRunnerFor(physical, newRun(assignment.memoryBudget, null), sink, assignment),
  };
}

/** `trace` writes as it goes. What `generate-id` and `collation-key` give depends on what their thread has seen before. */
function seesWhereItRuns(program: Program): boolean {
  let found = program.looksUpFunctions ?? false;
  const isTelling = (plan: Plan): boolean =>
    plan.kind === 'call' && /^fn:(trace|generate-id|collation-key)$/.test(plan.definition.name);
  mapProgram(
    program,
    visiting((plan) => (found ||= contains(plan, isTelling))),
  );
  return found;
}

/** `(BODY)/self::node()`. */
function inDocumentOrder(module: QueryModule): QueryModule {
  const { offset } = module.body;
  const self = { kind: 'step', offset, axis: 'self', test: ANY_NODE, predicates: [] } as const;
  return { ...module, body: { kind: 'path', offset, start: module.body, steps: [self] } };
}

function findDocument(snapshot: Snapshot, name: string): number {
  const ordinal = snapshot.findDocument(name);
  if (ordinal >= 0) return ordinal;
  throw new TwigError(
    'DOCUMENT_NOT_FOUND',
    `The store has no document named "${name}". "twigdb list" shows the names.`,
  );
}
