/**
 * `//asia//item[description]/name` → each step is told its relevant paths. Minimisation then drops an existential test on
 * the paths where it is trivial, and turns a `for` with exactly one binding into a `let`, which is often unused.
 */
import type { RelevantPaths } from '../../../summary/patterns/pattern.js';
import { relevantPaths } from '../../../summary/patterns/relevant-paths.js';
import { letClause } from '../../algebra/build.js';
import type { Clause, Plan, Predicate } from '../../algebra/plan.js';
import { startOfPath } from '../../algebra/shapes.js';
import { bottomUp, mapClause, mapOperands } from '../../algebra/traverse.js';
import { isVariable } from '../../algebra/variables.js';
import { simplifyFlwor } from '../normal-form/inline-variables.js';
import type { Scope } from '../scope.js';
import { PatternExtraction, type Twig } from './pattern-extraction.js';

export function liftTreePatterns(root: Plan, scope: Scope): Plan {
  const extraction = new PatternExtraction(scope);
  const plan = unshared(root);
  extraction.visit(plan);
  const found = new Map<Twig, RelevantPaths>();
  const minimize = scope.switches.has('minimize-paths');
  for (const twig of extraction.roots.filter(({ children }) => children.length > 0)) {
    const relevant = relevantPaths(scope.snapshot.summary, twig.children, { minimize });
    found.set(twig, relevant);
    scope.patterns.push({ pattern: twig.children, relevant });
  }
  if (found.size === 0) return root;

  const minimized = <Result>(result: Result): Result => {
    scope.note('minimize-paths');
    return result;
  };

  /** Whether the predicate tests for a branch that each of its nodes has. */
  const isTrivial = (predicate: Predicate): boolean => {
    if (predicate.kind !== 'condition' || predicate.body.kind !== 'exists') return false;
    const top = extraction.tests.get(predicate.body);
    if (!top?.parent?.parent || !isVariable(startOfPath(predicate.body.input), predicate.focus.item)) return false;
    const relevant = found.get(top.root)!;
    const trivial = relevant.trivialUnder(top).length;
    return trivial > 0 && trivial === relevant.paths(top.parent).length;
  };

  const annotateClause = (clause: Clause): Clause => {
    const mapped = mapClause(clause, annotate);
    const bindsOnce = extraction.loops.get(clause)?.every((twig) => found.get(twig.root)!.isUseless(twig));
    return bindsOnce && mapped.kind === 'for' ? minimized(letClause(mapped.variable, mapped.source)) : mapped;
  };

  const annotate = (node: Plan): Plan => {
    if (node.kind === 'filter' && isTrivial(node.predicate)) return minimized(annotate(node.input));
    if (node.kind === 'flwor') {
      const annotated = { ...node, clauses: node.clauses.map(annotateClause), result: annotate(node.result) };
      return scope.switches.has('inline-variables') ? simplifyFlwor(annotated, scope) : annotated;
    }
    const mapped = mapOperands(node, annotate);
    const twig = extraction.steps.get(node) ?? extraction.tests.get(node);
    if (!twig) return mapped;
    const relevant = found.get(twig.root)!;
    if (mapped.kind === 'step') return { ...mapped, paths: relevant.paths(twig) };
    const trivialUnder = relevant.trivialUnder(twig);
    return mapped.kind === 'exists' && trivialUnder.length > 0 ? minimized({ ...mapped, trivialUnder }) : mapped;
  };
  return annotate(plan);
}

/** Inlining may have put one step in several places, and each place has its own relevant paths. */
function unshared(root: Plan): Plan {
  const seen = new Set<Plan>();
  return bottomUp(root, (plan) => (plan.kind === 'step' && seen.size === seen.add(plan).size ? { ...plan } : plan));
}
