/** Turns DOT into pictures, with Graphviz compiled to WebAssembly and, for PNG, the optional resvg. */
import { createRequire } from 'node:module';
import path from 'node:path';
import { TwigError } from '../../errors.js';
import { FONT } from './dot.js';

export type DiagramFormat = 'dot' | 'svg' | 'png';

/** The first three have the widths that layouts assume. */
export const FONT_FAMILIES = 'Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif';
const PNG_ZOOM = 1.5;
const MAX_PNG_PIXELS = 40_000_000;

/** A buffer for `png`, otherwise text. */
export async function renderDot(dot: string, format: DiagramFormat): Promise<string | Buffer> {
  if (format === 'dot') return dot;
  const drawn = await runGraphviz(dot, 'svg');
  const svg = drawn.replace(new RegExp(`(<text [^>]*font-family=)"${FONT}[^"]*"`, 'g'), `$1"${FONT_FAMILIES}"`);
  return format === 'svg' ? svg : rasterize(svg);
}

/** The distance of each node's centre from the top of the layout, in points, by the node's name. */
export async function verticalPlaces(dot: string): Promise<Map<string, number>> {
  const layout = JSON.parse(await runGraphviz(dot, 'json0')) as {
    bb: string;
    objects: { name: string; pos: string }[];
  };
  const height = Number(layout.bb.split(',')[3]);
  return new Map(layout.objects.map(({ name, pos }) => [name, height - Number(pos.split(',')[1])]));
}

/**
 * Runs the command of graphviz-cli in a process of its own. The package's function starts a worker, which fails if the
 * caller is itself a worker or was started with `--input-type`, and which stays broken once a diagram has crashed it.
 */
function runGraphviz(dot: string, format: 'svg' | 'json0'): Promise<string> {
  const library = createRequire(import.meta.url).resolve('graphviz-cli');
  const command = path.join(path.dirname(library), '../bin/graphviz.cjs');
  // The host's preloads and debugger are not meant for this process. In Electron, `execPath` is the application.
  const env = { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' };
  const { execFile } = process.getBuiltinModule('node:child_process');
  return new Promise((resolve, reject) => {
    const options = { env, maxBuffer: Infinity, windowsHide: true };
    const child = execFile(process.execPath, [command, `-T${format}`], options, (cause, drawn, complaint) => {
      if (!cause) return resolve(drawn);
      const message = `Graphviz could not draw the diagram (${complaint.trim() || cause.message}). Narrow it, or ask for dot.`;
      reject(new TwigError('LIMIT_EXCEEDED', message, { cause }));
    });
    // If the process ends before it has read its input, the callback above says why.
    child.stdin?.on('error', () => {}).end(dot);
  });
}

export async function rasterize(svg: string): Promise<Buffer> {
  const { Resvg } = await import('@resvg/resvg-js').catch((cause: unknown) => {
    const message =
      'PNG needs the optional package @resvg/resvg-js. Run "npm install @resvg/resvg-js", or ask for svg.';
    throw new TwigError('UNSUPPORTED', message, { cause });
  });
  const { width, height } = new Resvg(svg, { font: { loadSystemFonts: false }, logLevel: 'off' });
  const zoom = Math.min(PNG_ZOOM, Math.sqrt(MAX_PNG_PIXELS / (width * height)));
  return new Resvg(svg, { fitTo: { mode: 'zoom', value: zoom }, background: 'white', logLevel: 'off' })
    .render()
    .asPng();
}
