/**
 * No import cycles. Within each folder, its files and subfolders must not import each other in a ring, where a
 * subfolder imports whatever one of its files does. That rules out every cycle of files too.
 *
 * The option `recursive` lists groups of files that may import each other, by the start of their paths.
 */
import { allImports, asSource, fromRoot, onImports, siblingsOf } from './imports.js';

/** An editor keeps ESLint running while files change. */
const GRAPH_LIFETIME_MS = 20_000;
let cached;

const isAmong = (file, starts) => starts.some((start) => file.startsWith(start));

function counts(from, to, { recursive = [] }) {
  return !recursive.some((group) => isAmong(from, group) && isAmong(to, group));
}

/** For each file and folder, the siblings that it imports. */
function graphOf(options) {
  const key = JSON.stringify(options);
  if (cached?.key === key && Date.now() < cached.expires) return cached.graph;
  const graph = new Map();
  for (const [from, to] of allImports(options.root)) {
    if (!counts(from, to, options)) continue;
    const [importer, imported] = siblingsOf(from, to);
    graph.set(importer, (graph.get(importer) ?? new Set()).add(imported));
  }
  cached = { key, graph, expires: Date.now() + GRAPH_LIFETIME_MS };
  return graph;
}

/** A shortest route with both its ends, or undefined. */
function findRoute(graph, start, goal) {
  const routes = new Map([[start, [start]]]);
  for (const [place, route] of routes) {
    for (const next of graph.get(place) ?? []) if (!routes.has(next)) routes.set(next, [...route, next]);
  }
  return routes.get(goal);
}

export const cycles = {
  meta: { schema: [{ type: 'object' }] },
  create(context) {
    const [options] = context.options;
    const from = asSource(fromRoot(options.root, context.filename));
    return onImports(from, (node, to) => {
      if (!counts(from, to, options)) return;
      const [importer, imported] = siblingsOf(from, to);
      const back = findRoute(graphOf(options), imported, importer);
      if (back) context.report({ node, message: `This import closes a cycle: ${importer} → ${back.join(' → ')}.` });
    });
  },
};
