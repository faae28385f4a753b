/** The summary as one HTML file that needs no network. It carries every path as data, and draws those that are open. */
import { counted } from '../../basics/counted.js';
import { escapeText } from '../../xquery/serialize/escape.js';
import { tintOf } from './highlight.js';
import type { Outline } from './outline.js';
import { PAGE_SCRIPT } from './page-script.js';
import { CARDINALITY_MEANINGS } from '../wording.js';

const STYLE = `
* { box-sizing: border-box; }
body { margin: 0; height: 100vh; display: flex; flex-direction: column; font: 14px Helvetica, Arial, sans-serif; color: #1f2933; }
header, footer { display: flex; flex-wrap: wrap; gap: 6px 16px; align-items: center; padding: 8px 14px; background: #f4f6f9; }
header { border-bottom: 1px solid #d5dbe2; }
footer { border-top: 1px solid #d5dbe2; font-size: 12px; color: #55616e; max-height: 30vh; overflow: auto; }
h1 { margin: 0 auto 0 0; font-size: 16px; overflow-wrap: anywhere; }
h1 small { font-weight: normal; color: #55616e; }
input, button { font: inherit; padding: 5px 10px; border: 1px solid #b6c0cb; border-radius: 5px; background: white; color: inherit; }
button { cursor: pointer; }
main { flex: 1; overflow: auto; cursor: grab; user-select: none; }
svg { display: block; font-size: 13px; }
#detail { flex-basis: 100%; font-size: 14px; color: #1f2933; overflow-wrap: anywhere; }
.key { padding: 1px 5px; border-radius: 3px; color: #1f2933; }
.edge { fill: none; stroke: #8a96a3; }
.edge.optional { stroke-dasharray: 4 3; }
.edge.many { stroke-width: 2.2; }
.path { cursor: pointer; outline: none; fill: #1f2933; }
.path rect { fill: var(--tint, white); stroke: #b6c0cb; }
.path.branch rect { fill: var(--tint, #e8edf3); stroke: #8a96a3; }
.path.match rect { fill: #fff3a3; stroke: #b58900; }
.path.current rect, .path:focus rect, .path:hover rect { stroke: #1565c0; stroke-width: 2; }
.attribute .name { fill: #0b6e6e; }
.other .name, .sample { fill: #66727f; font-style: italic; }
.dropped .name { text-decoration: line-through; }
.count { fill: #55616e; }
.folded { fill: #a8500f; }
`;

/** Paths in display order, as columns. `parent` indexes these columns, and `step` the list of distinct steps. */
interface PageData {
  readonly steps: string[];
  readonly step: number[];
  readonly parent: number[];
  readonly count: number[];
  readonly cardinality: string[];
  readonly below: number[];
  readonly samples: Record<number, string>;
  readonly marks: Record<number, { label: string; tint: string; dropped: boolean }>;
}

export function renderPage(outline: Outline, title = 'Summary'): string {
  const paths = inDisplayOrder(outline);
  const size = `${counted(outline.summary.count[0], 'document')}, ${counted(outline.pathsBelow(0), 'path')}`;
  const data = JSON.stringify(pageData(outline, paths)).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${escapeText(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<header>
<h1>${escapeText(title)} <small>${size}</small></h1>
<span><input id="search" type="search" placeholder="Find a name or a/path" aria-label="Search"> <span id="found" role="status"></span></span>
<span><button id="unfold">Unfold a level</button> <button id="fold">Fold a level</button></span>
<span><button id="zoom-out" aria-label="Zoom out">−</button> <button id="zoom-in" aria-label="Zoom in">+</button> <button id="fit">Fit</button></span>
</header>
<main><svg role="tree" aria-label="Paths"></svg></main>
<footer>
<div id="detail">Click a path to fold or unfold it. Drag to move, and hold Ctrl and scroll to zoom.</div>
${legend(outline, paths)
  .map((entry) => `<span>${entry}</span>`)
  .join('\n')}
</footer>
<script id="data" type="application/json">${data}</script>
<script type="module">${PAGE_SCRIPT}</script>
</body>
</html>
`;
}

function inDisplayOrder(outline: Outline): number[] {
  const paths: number[] = [];
  const waiting = [0];
  for (let path = waiting.pop(); path !== undefined; path = waiting.pop()) {
    paths.push(path);
    for (const child of outline.children(path).reverse()) waiting.push(child);
  }
  return paths;
}

function pageData(outline: Outline, paths: readonly number[]): PageData {
  const { summary } = outline;
  const data: PageData = {
    steps: [],
    step: [],
    parent: [],
    count: [],
    cardinality: [],
    below: [],
    samples: {},
    marks: {},
  };
  const stepIds = new Map<string, number>();
  const indexAtDepth: number[] = [];
  paths.forEach((path, index) => {
    const step = summary.step(path);
    if (!stepIds.has(step)) stepIds.set(step, data.steps.push(step) - 1);
    indexAtDepth[summary.depth[path]] = index;
    data.step.push(stepIds.get(step)!);
    data.parent.push(indexAtDepth[summary.depth[path] - 1] ?? -1);
    data.count.push(summary.count[path]);
    data.cardinality.push(path === 0 ? '' : summary.cardinality(path));
    data.below.push(outline.pathsBelow(path));
    const sample = outline.sample(path);
    if (sample) data.samples[index] = sample;
    const marks = outline.highlight.marks.get(path);
    if (!marks) return;
    const label = marks.map(({ node }) => `[${node + 1}]`).join('');
    data.marks[index] = { label, tint: tintOf(marks[0].node), dropped: marks[0].dropped };
  });
  return data;
}

function legend(outline: Outline, paths: readonly number[]): string[] {
  const patternNodes = outline.highlight.nodes.map(
    ({ step, detail }, node) =>
      `<span class="key" style="background: ${tintOf(node)}">[${node + 1}] ${escapeText(step)}</span> ${detail}`,
  );
  return [
    ...patternNodes,
    ...(patternNodes.length > 0 ? ['<s>struck out</s>: dropped by minimisation'] : []),
    `In each parent: ${CARDINALITY_MEANINGS.map(([sign, meaning]) => `<b>${sign}</b> ${meaning}`).join(', ')}`,
    'Then the number of nodes',
    '<span style="color: #a8500f">+n</span> paths folded',
    ...outline.namespacesOf(paths).map(escapeText),
  ];
}
