/**
 * The script of the summary's page. It lays out the open paths from left to right, a parent level with its first child,
 * and redraws them all after each change. Stored text reaches the document only through `textContent`.
 */
export const PAGE_SCRIPT = String.raw`
const ROW = 28, BOX = 22, GAP = 30, MARGIN = 16, PADDING = 7;
const FIRST_VIEW = 70, CHILDREN_AT_ONCE = 100, MOST_DRAWN = 4000, LEAST_FIRST_ZOOM = 0.7;
const byId = (id) => document.getElementById(id);
const { steps, step, parent, count, cardinality, below, samples, marks } = JSON.parse(byId('data').textContent);
const main = document.querySelector('main'), svg = main.firstChild;
const size = parent.length;
const end = new Int32Array(size), depth = new Int32Array(size);
for (let path = 1; path < size; path++) depth[path] = depth[parent[path]] + 1;
for (let path = size - 1; path >= 0; path--) {
  end[path] ||= path + 1;
  if (path > 0) end[parent[path]] ||= end[path];
}
// How many of its children each open path shows. Those on the way to a match are shown besides.
const open = new Map();
const revealed = new Set();
let drawn = new Map(), matches = [], current = -1, zoom = 1, width = 0, height = 0;

const ruler = document.createElement('canvas').getContext('2d');
ruler.font = '13px Helvetica, Arial, sans-serif';
const commas = (number) => number.toLocaleString('en-US');
const isBranch = (path) => end[path] > path + 1;

function childrenOf(path) {
  const children = [];
  for (let child = path + 1; child < end[path]; child = end[child]) children.push(child);
  return children;
}

function labelOf(path) {
  const parts = [];
  for (; path > 0; path = parent[path]) parts.push(steps[step[path]]);
  return '/' + parts.reverse().join('/');
}

function partsOf(path, hidden) {
  const folded = open.has(path) ? hidden && commas(hidden) + ' more' : below[path] && '+' + commas(below[path]);
  const parts = [
    ['name', path ? steps[step[path]] : 'documents'], ['cardinality', cardinality[path]],
    ['count', commas(count[path])], ['mark', marks[path]?.label], ['folded', folded],
  ];
  return parts.filter(([, text]) => text);
}

function layOut() {
  const boxes = new Map(), columns = [], waiting = [0];
  let row = 0;
  while (waiting.length > 0) {
    const path = waiting.pop();
    const all = open.has(path) ? childrenOf(path) : [];
    const children = all.filter((child, index) => index < open.get(path) || revealed.has(child));
    const hidden = all.length - children.length, parts = partsOf(path, hidden);
    const width = parts.reduce((sum, [, text]) => sum + ruler.measureText(text).width + PADDING, PADDING);
    boxes.set(path, { parts, width, hidden, y: MARGIN + row * ROW });
    if (children.length === 0) row++;
    else columns[depth[path]] = Math.max(columns[depth[path]] ?? 0, width);
    for (const child of children.reverse()) waiting.push(child);
  }
  const left = [MARGIN];
  columns.forEach((width, level) => left.push(left[level] + width + GAP));
  width = 0;
  for (const [path, box] of boxes) {
    box.x = left[depth[path]];
    width = Math.max(width, box.x + box.width + PADDING + ruler.measureText(samples[path] ?? '').width + MARGIN);
  }
  height = row * ROW + 2 * MARGIN;
  return boxes;
}

function add(into, name, attributes, text) {
  const element = into.appendChild(document.createElementNS(svg.namespaceURI, name));
  for (const key in attributes) element.setAttribute(key, attributes[key]);
  if (text) element.textContent = text;
  return element;
}

function drawEdge(path, from, to) {
  const style = { '?': 'optional', '+': 'many', '*': 'optional many' }[cardinality[path]] ?? '';
  const fork = to.x - GAP * 0.7, top = from.lastFork ?? from.y + BOX / 2, y = to.y + BOX / 2;
  const trunk = from.lastFork ? ['M', fork, top, 'V', y] : ['M', from.x + from.width, y, 'H', fork];
  add(svg, 'path', { class: 'edge', d: trunk.join(' ') });
  add(svg, 'path', { class: 'edge ' + style, d: ['M', fork, y, 'H', to.x].join(' ') });
  from.lastFork = y;
}

function draw() {
  drawn = layOut();
  svg.replaceChildren();
  const found = new Set(matches);
  for (const [path, box] of drawn) {
    if (path > 0) drawEdge(path, drawn.get(parent[path]), box);
    const name = steps[step[path]];
    const classes = [
      'path', name[0] === '@' && 'attribute', /[/)]$/.test(name) && 'other', isBranch(path) && 'branch',
      found.has(path) && 'match', path === matches[current] && 'current', marks[path]?.dropped && 'dropped',
    ];
    box.element = add(svg, 'g', {
      class: classes.filter(Boolean).join(' '), transform: 'translate(' + box.x + ' ' + box.y + ')',
      'data-path': path, tabindex: 0, role: 'treeitem', 'aria-level': depth[path] + 1,
    });
    if (isBranch(path)) box.element.setAttribute('aria-expanded', open.has(path));
    if (marks[path]) box.element.style.setProperty('--tint', marks[path].tint);
    add(box.element, 'rect', { width: box.width, height: BOX, rx: 4 });
    const text = add(box.element, 'text', { y: 15.5 });
    for (const [kind, part] of box.parts) add(text, 'tspan', { class: kind, dx: PADDING }, part);
    if (samples[path]) add(box.element, 'text', { class: 'sample', x: box.width + PADDING, y: 15.5 }, samples[path]);
  }
  svg.setAttribute('viewBox', [0, 0, width, height].join(' '));
  zoomBy(1);
}

function zoomBy(factor, x = 0, y = 0) {
  const next = Math.min(4, Math.max(0.05, zoom * factor));
  const left = ((main.scrollLeft + x) * next) / zoom - x, top = ((main.scrollTop + y) * next) / zoom - y;
  zoom = next;
  svg.setAttribute('width', width * zoom);
  svg.setAttribute('height', height * zoom);
  main.scrollTo(left, top);
}

// Opens the shallowest closed paths on show, as many as keep the drawing within the limit. True if all were opened.
function unfoldLevel(limit) {
  const boxes = layOut(), closed = [...boxes.keys()].filter((path) => isBranch(path) && !open.has(path));
  const level = closed.reduce((least, path) => Math.min(least, depth[path]), Infinity);
  let total = boxes.size;
  for (const path of closed.filter((path) => depth[path] === level)) {
    total += Math.min(childrenOf(path).length, CHILDREN_AT_ONCE);
    if (total > limit && level > 1) return false;
    open.set(path, CHILDREN_AT_ONCE);
  }
  return closed.length > 0;
}

function foldLevel() {
  const opened = [...drawn.keys()].filter((path) => open.has(path));
  const level = opened.reduce((most, path) => Math.max(most, depth[path]), 1);
  for (const path of open.keys()) if (depth[path] >= level) open.delete(path);
}

function reveal(path) {
  for (; path > 0; path = parent[path]) {
    revealed.add(path);
    if (!open.has(parent[path])) open.set(parent[path], CHILDREN_AT_ONCE);
  }
}

function describe(path) {
  const sample = samples[path] ? ', such as "' + samples[path] + '"' : '';
  byId('detail').textContent = labelOf(path) + ': ' + commas(count[path]) + (count[path] === 1 ? ' node' : ' nodes') + sample;
}

function toggle(path) {
  if (drawn.get(path).hidden > 0) open.set(path, open.get(path) + 5 * CHILDREN_AT_ONCE);
  else if (isBranch(path) && !open.delete(path)) open.set(path, CHILDREN_AT_ONCE);
  draw();
  describe(path);
  drawn.get(path).element.focus({ preventScroll: true });
}

// The last word is part of the path's name, and the words before it are the names of its ancestors.
function search(text) {
  const words = text.trim().toLowerCase().split('/').filter(Boolean).reverse();
  const names = steps.map((name) => name.toLowerCase());
  matches = [];
  for (let path = 1; path < size && words.length > 0; path++) {
    let at = path;
    const fits = (word, index) => (index ? (at = parent[at]) > 0 && names[step[at]] === word : names[step[at]].includes(word));
    if (words.every(fits)) matches.push(path);
  }
  goToMatch(0);
}

function goToMatch(index) {
  current = (index + matches.length) % matches.length;
  const none = byId('search').value.trim() ? 'no match' : '';
  byId('found').textContent = matches.length > 0 ? commas(current + 1) + ' of ' + commas(matches.length) : none;
  if (matches.length > 0) reveal(matches[current]);
  draw();
  if (matches.length === 0) return;
  describe(matches[current]);
  drawn.get(matches[current]).element.scrollIntoView({ block: 'center', inline: 'nearest' });
}

const pathAt = (event) => Number(event.target.closest('.path')?.dataset.path ?? -1);
svg.onclick = (event) => pathAt(event) >= 0 && toggle(pathAt(event));
svg.onkeydown = (event) => {
  if (event.key !== 'Enter' && event.key !== ' ') return;
  event.preventDefault();
  svg.onclick(event);
};
main.onpointermove = (event) => event.buttons === 1 && event.pointerType === 'mouse' && main.scrollBy(-event.movementX, -event.movementY);
main.addEventListener('wheel', (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomBy(Math.exp(-event.deltaY / 400), event.clientX, event.clientY - main.offsetTop);
}, { passive: false });
byId('search').oninput = (event) => search(event.target.value);
byId('search').onkeydown = (event) => event.key === 'Enter' && goToMatch(current + (event.shiftKey ? -1 : 1));
byId('unfold').onclick = () => { unfoldLevel(MOST_DRAWN); draw(); };
byId('fold').onclick = () => { foldLevel(); draw(); };
byId('zoom-in').onclick = () => zoomBy(1.25);
byId('zoom-out').onclick = () => zoomBy(0.8);
byId('fit').onclick = () => zoomBy(Math.min(1, main.clientWidth / width, main.clientHeight / height) / zoom);

const marked = Object.keys(marks).slice(0, FIRST_VIEW).map(Number);
marked.forEach(reveal);
while (marked.length === 0 && unfoldLevel(FIRST_VIEW));
draw();
zoomBy(Math.min(1, Math.max(LEAST_FIRST_ZOOM, main.clientWidth / width)));
`;
