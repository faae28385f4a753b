import { TwigError } from '../../errors.js';

/** Rewrites of the plan, in the order in which they first run. */
export const REWRITES = [
  'fold-constants',
  'push-duplicate-elimination',
  'higher-order-loops',
  'direct-calls',
  'inline-functions',
  'inline-variables',
  'position-ranges',
  'context-size',
  'merge-descendant-steps',
  'drop-checks',
  'simplify-folds',
  'normal-form',
  'push-selections',
  'fold-groups',
  'early-aggregates',
  'share-roots',
  'tree-patterns',
  'minimize-paths',
  'drop-sorts',
  'cheap-predicates-first',
  'top-k',
  'count-tuples',
  'xmlize',
  'memox',
  'hoist-invariants',
  'plan-joins',
  'batch-folds',
] as const;

/** Choices of physical operator, and of the ways in which the store is read. */
export const STRATEGIES = [
  'structural-joins',
  'path-partitions',
  'stack-outer-paths',
  'semi-joins',
  'skip-blocks',
  'read-ahead',
  'batch-kernels',
  'single-rows',
  'plane',
  'exchange',
] as const;

export type Switch = (typeof REWRITES)[number] | (typeof STRATEGIES)[number];

/** Those that are on. With none, the canonical translation runs on the interface that all nodes share. */
export type Switches = ReadonlySet<Switch>;

const ALL: Switches = new Set([...REWRITES, ...STRATEGIES]);

export function switchesOf(optimize: boolean, disable: readonly string[]): Switches {
  const unknown = disable.find((name) => !ALL.has(name as Switch));
  if (unknown !== undefined) {
    throw new TwigError(
      'INVALID_ARGUMENT',
      `There is no rewrite named "${unknown}". The names are ${[...ALL].join(', ')}.`,
    );
  }
  if (!optimize) return new Set();
  if (disable.length === 0) return ALL;
  const switches = new Set([...ALL].filter((name) => !disable.includes(name)));
  // What follows from the relevant paths holds only if steps keep to them, which takes joins path by path.
  if (!switches.has('structural-joins') || !switches.has('path-partitions')) {
    switches.delete('tree-patterns');
    switches.delete('minimize-paths');
  }
  return switches;
}
