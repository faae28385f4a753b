/** An explanation as text, JSON or a diagram. */
import type { Explanation, PatternStep, PlanFormat } from '../types/structure.js';
import { outlinePlan } from './plan-outline.js';

const READ_PATHS_LISTED = 40;

export async function renderPlan(explanation: Explanation, format: PlanFormat = 'text'): Promise<string> {
  if (format === 'text')
    return `${sections(explanation)
      .map((lines) => lines.join('\n'))
      .join('\n\n')}\n`;
  if (format === 'json') return `${JSON.stringify(explanation, null, 2)}\n`;
  const { planToDot } = await import('../../summary/diagrams/plan.js');
  const { renderDot } = await import('../../summary/diagrams/graphviz.js');
  return String(await renderDot(planToDot(explanation.plan), format));
}

function sections({ plan, rewrites, patterns, read, items, bytes, milliseconds }: Explanation): string[][] {
  const all = [
    ['Plan:', ...drawTree(outlinePlan(plan), ({ line }) => line).map((line) => `  ${line}`)],
    [`Rewrites: ${rewrites.join(', ') || 'none'}`],
  ];
  for (const pattern of patterns)
    all.push(['Tree pattern:', ...drawTree(pattern, stepLine).map((line) => `  ${line}`)]);
  if (!read) return all;
  const paths = read.paths.slice(0, READ_PATHS_LISTED);
  if (paths.length < read.paths.length)
    paths.push(`… and ${read.paths.length - paths.length} more, listed in the json format`);
  all.push([
    `Items: ${items} (${bytes} bytes) in ${milliseconds} ms`,
    `Blocks: ${read.blocks} read, ${read.blocksSkipped} skipped`,
    `Paths read: ${read.paths.length}`,
    ...paths.map((path) => `  ${path}`),
  ]);
  return all;
}

function stepLine({ step, role, optional, relevant, dropped, paths }: PatternStep): string {
  const where = relevant === 0 ? 'no path' : relevant === 1 ? paths[0] : `${relevant} paths`;
  const spared = dropped === 0 ? '' : dropped === relevant ? ', not read' : `, ${dropped} not read`;
  return `${step} (${optional ? 'optional, ' : ''}${role}): ${where}${spared}`;
}

function drawTree<Node extends { readonly children: readonly Node[] }>(
  node: Node,
  line: (node: Node) => string,
): string[] {
  const below = node.children.flatMap((child, index) => {
    const [first, rest] = index === node.children.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    return drawTree(child, line).map((text, row) => (row === 0 ? first : rest) + text);
  });
  return [line(node), ...below];
}
