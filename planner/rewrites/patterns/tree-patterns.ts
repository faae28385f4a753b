/**
 * `//asia//item[description]/name` → each step is told its relevant paths. Minimisation then drops an existential test on
 * the paths where it is trivial, and turns a `for` with exactly one binding into a `let`, which is often unused.
 */
import type { RelevantPaths, TreePattern } from '../../../summary/patterns/pattern.js';
import { relevantPaths } from '../../../summary/patterns/relevant-paths.js';
import { isVariable, type Plan, type PlanOf } from '../../algebra/plan.js';
import { mapInputs, startOf } from '../../algebra/traverse.js';
import { simplifyFlwor } from '../loops/inline-variables.js';
import type { Scope } from '../optimize.js';
import { PatternExtraction, type Twig } from './pattern-extraction.js';

export interface LiftedPattern {
  readonly pattern: TreePattern;
  readonly relevant: RelevantPaths;
}

export function liftTreePatterns(root: Plan, scope: Scope): Plan {
  const extraction = new PatternExtraction(scope);
  const plan = unshared(root);
  extraction.visit(plan);
  const found = new Map<Twig, RelevantPaths>();
  for (const twig of extraction.roots.filter(({ children }) => children.length > 0)) {
    const relevant = relevantPaths(scope.snapshot.summary, twig.children, {
      minimize: scope.switches.has('minimize-paths'),
    });
    found.set(twig, relevant);
    scope.patterns.push({ pattern: twig.children, relevant });
  }
  if (found.size === 0) return root;
  const minimized = (result: Plan): Plan => {
    scope.note('minimize-paths');
    return result;
  };

  /** Whether the predicate tests for a branch that each of its nodes has. */
  const isTrivial = (focus: Plan): boolean => {
    const top = focus.kind === 'focus' ? extraction.tests.get(focus.inputs[0]) : undefined;
    if (!top?.parent?.parent || !isVariable(startOf(focus.inputs[0].inputs[0]), (focus as PlanOf<'focus'>).item))
      return false;
    const relevant = found.get(top.root)!;
    const trivial = relevant.trivialUnder(top).length;
    return trivial > 0 && trivial === relevant.paths(top.parent).length;
  };

  const annotate = (node: Plan): Plan => {
    if (node.kind === 'filter' && isTrivial(node.inputs[1])) return minimized(annotate(node.inputs[0]));
    const mapped = mapInputs(node, annotate);
    const twig = extraction.steps.get(node) ?? extraction.tests.get(node);
    const relevant = twig && found.get(twig.root)!;
    if (relevant && mapped.kind === 'step') return { ...mapped, paths: relevant.paths(twig) };
    if (relevant && mapped.kind === 'exists' && relevant.trivialUnder(twig).length > 0) {
      return minimized({ ...mapped, trivialUnder: relevant.trivialUnder(twig) });
    }
    if (mapped.kind === 'for' && extraction.loops.get(node)?.every((each) => found.get(each.root)!.isUseless(each))) {
      return minimized({ kind: 'let', at: mapped.at, inputs: mapped.inputs, variable: mapped.variable });
    }
    return mapped.kind === 'flwor' && scope.switches.has('inline-variables') ? simplifyFlwor(mapped, scope) : mapped;
  };
  return annotate(plan);
}

/** Inlining may have put one step in several places, and each place has its own relevant paths. */
function unshared(root: Plan): Plan {
  const seen = new Set<Plan>();
  const visit = (plan: Plan): Plan => {
    const mapped = mapInputs(plan, visit);
    if (plan.kind !== 'step') return mapped;
    if (seen.has(plan)) return { ...mapped };
    seen.add(plan);
    return mapped;
  };
  return visit(root);
}
