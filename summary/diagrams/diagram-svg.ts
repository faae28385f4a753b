/**
 * A diagram as SVG. Graphviz places the boxes, and they are drawn here, since its records allow one font and one colour.
 * Boxes of one depth share a column, so lines run only between columns and never cross a box.
 */
import { maxOf } from '../../basics/arrays.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/node-kind.js';
import { escapeText } from '../../xquery/serialize/escape.js';
import { isOptional, repeats, type Box, type Diagram, type Row } from './diagram.js';
import { digraph, HEADER, INK, LINE, MUTED } from './dot.js';
import { FONT_FAMILIES, verticalPlaces } from './graphviz.js';

const ATTRIBUTE_INK = '#0b6e6e';
const FOLD_INK = '#a8500f';

// In points.
const FONT_SIZE = 11;
const ROW = 14;
const HEADING = 18;
const PADDING = 6;
const CARDINALITY_COLUMN = 20;
const COLUMN_GAP = 30;
const MARGIN = 16;
const POINTS_PER_INCH = 72;

/** Upper bounds for Helvetica's widths, in ems. Other characters count as a whole em. */
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[ ,.:;/ijlftI[\]]/, 0.29],
  [/[r()*-]/, 0.36],
  [/[wA-HJ-LN-VX-Z]/, 0.73],
  [/[\da-ln-z_+=?"\u00df-\u024f]/, 0.57],
  [/[mM\u0370-\u052f]/, 0.84],
];

interface Frame {
  readonly box: Box;
  readonly width: number;
  readonly height: number;
  /** The width of the column of counts. */
  readonly counts: number;
  x: number;
  y: number;
}

export async function diagramToSvg({ title, boxes, legend }: Diagram): Promise<string> {
  const frames = new Map(boxes.map((box) => [box.id, measure(box)]));
  await place([...frames.values()]);
  const shapes: string[] = [];
  let width = 2 * MARGIN + maxOf([title, ...legend.map((line) => line.text)].map((line) => textWidth(line)));
  let y = 0;
  for (const frame of frames.values()) {
    if (frame.box.parent !== null) shapes.push(drawLine(frames.get(frame.box.parent)!, frame));
    shapes.push(drawBox(frame));
    width = Math.max(width, frame.x + frame.width + MARGIN);
    y = Math.max(y, frame.y + frame.height + 2 * ROW);
  }
  shapes.push(text(title, MARGIN, y, 'font-weight="bold" font-size="12"'));
  for (const line of legend) {
    y += ROW + 1;
    if (line.tint) shapes.push(`<rect x="${MARGIN}" y="${y - 9}" width="16" height="11" rx="2" fill="${line.tint}"/>`);
    shapes.push(text(line.text, MARGIN + (line.tint ? 22 : 0), y, `font-size="10" fill="${line.tint ? INK : MUTED}"`));
  }
  const size = `width="${width}pt" height="${y + MARGIN}pt" viewBox="0 0 ${width} ${y + MARGIN}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="${FONT_FAMILIES}" font-size="${FONT_SIZE}" fill="${INK}">
<title>${escapeText(title)}</title>
<rect width="100%" height="100%" fill="white"/>
${shapes.join('\n')}
</svg>
`;
}

function textWidth(content: string, bold = false): number {
  let ems = 0;
  for (const character of content) ems += WIDTHS.find(([characters]) => characters.test(character))?.[1] ?? 1;
  return Math.ceil(ems * FONT_SIZE * (bold ? 1.1 : 1));
}

function measure(box: Box): Frame {
  const { heading, rows, rest, mark } = box;
  const nameWidth = (row: Row): number =>
    textWidth(row.name, row === heading) +
    textWidth(row.folded && ` ${row.folded}`) +
    textWidth(row === heading && mark ? ` ${mark.numbers}` : '');
  const names = maxOf([heading, ...rows].map(nameWidth));
  const counts = maxOf([heading, ...rows].map(({ count }) => textWidth(count)));
  const lines = rows.length + (rest ? 1 : 0);
  const width = 2 * PADDING + Math.max(names + CARDINALITY_COLUMN + counts, textWidth(rest));
  return { box, width, height: HEADING + (lines > 0 ? lines * ROW + 4 : 0), counts, x: 0, y: 0 };
}

async function place(frames: readonly Frame[]): Promise<void> {
  const statements = frames.flatMap(({ box, height }) => [
    `${box.id} [shape=box, label="", fixedsize=true, height=${height / POINTS_PER_INCH}]`,
    ...(box.parent === null ? [] : [`${box.parent} -> ${box.id}`]),
  ]);
  const centres = await verticalPlaces(digraph('summary', 'rankdir=LR, nodesep=0.11, splines=false', statements));
  const columns: number[] = [];
  for (const { box, width } of frames) columns[box.depth] = Math.max(columns[box.depth] ?? 0, width);
  const left = [MARGIN];
  columns.forEach((width, depth) => left.push(left[depth] + width + COLUMN_GAP));
  for (const frame of frames) {
    frame.x = left[frame.box.depth];
    frame.y = Math.round(MARGIN + centres.get(frame.box.id)! - frame.height / 2);
  }
}

function drawLine(from: Frame, to: Frame): string {
  const start = from.y + from.height / 2;
  const end = to.y + to.height / 2;
  const bend = to.x - COLUMN_GAP / 2;
  const route = `M${from.x + from.width} ${start}H${to.x - COLUMN_GAP}C${bend} ${start} ${bend} ${end} ${to.x} ${end}`;
  const style = `stroke-width="${repeats(to.box) ? 2 : 0.9}"${isOptional(to.box) ? ' stroke-dasharray="4 2.5"' : ''}`;
  return `<path d="${route}" fill="none" stroke="${LINE}" ${style}/>`;
}

function drawBox(frame: Frame): string {
  const { box, x, y, width, height } = frame;
  const { id, heading, rows, rest, mark } = box;
  const baseline = (index: number): number => HEADING + (index + 1) * ROW - 1.5;
  const border = mark?.dropped ? `stroke="${INK}" stroke-dasharray="3 2"` : `stroke="${LINE}"`;
  const parts = [
    `<rect width="${width}" height="${HEADING}" rx="3" fill="${mark?.tint ?? HEADER}"/>`,
    `<rect width="${width}" height="${height}" rx="3" fill="none" stroke-width="0.8" ${border}/>`,
    drawRow(frame, heading, HEADING - 5),
    ...rows.map((row, index) => drawRow(frame, row, baseline(index))),
    text(rest, PADDING, baseline(rows.length), `font-size="9" fill="${FOLD_INK}"`),
  ];
  return `<g id="${id}" transform="translate(${x} ${y})">${parts.join('')}</g>`;
}

function drawRow({ box, width, counts }: Frame, row: Row, y: number): string {
  const mark = row === box.heading ? box.mark : null;
  const styles = [
    row === box.heading && ' font-weight="bold"',
    row.kind === ATTRIBUTE && ` fill="${ATTRIBUTE_INK}"`,
    row.kind !== ATTRIBUTE && row.kind !== ELEMENT && ` fill="${MUTED}" font-style="italic"`,
    mark?.dropped && ' text-decoration="line-through"',
  ];
  const name = `<tspan${styles.filter(Boolean).join('')}>${escapeText(row.name)}</tspan>`;
  const numbers = mark ? `<tspan dx="3" font-size="10">${mark.numbers}</tspan>` : '';
  const folded = row.folded && `<tspan dx="3" font-size="9" fill="${FOLD_INK}">${row.folded}</tspan>`;
  const right = width - PADDING;
  return (
    `<text x="${PADDING}" y="${y}">${name}${numbers}${folded}</text>` +
    text(row.cardinality, right - counts - CARDINALITY_COLUMN / 2 + 1, y, 'text-anchor="middle" font-weight="bold"') +
    text(row.count, right, y, `text-anchor="end" font-size="10" fill="${mark ? INK : MUTED}"`)
  );
}

function text(content: string, x: number, y: number, attributes: string): string {
  return content && `<text x="${x}" y="${y}" ${attributes}>${escapeText(content)}</text>`;
}
