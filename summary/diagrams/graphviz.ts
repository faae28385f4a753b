/** Turns DOT into pictures, with Graphviz compiled to WebAssembly and, for PNG, the optional resvg. */
import { TwigError } from '../../errors.js';
import { FONT } from './dot.js';

export type DiagramFormat = 'dot' | 'svg' | 'png';

/** The first three have the widths that layouts assume. */
export const FONT_FAMILIES = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";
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
 * Runs on the calling thread, so it works wherever the library does. Each diagram gets a new instance, since one that
 * has drawn before now and then crashes on sound input.
 */
async function runGraphviz(dot: string, format: 'svg' | 'json0'): Promise<string> {
  const viz = await (await import('@viz-js/viz')).instance();
  try {
    return viz.renderString(dot, { format });
  } catch (cause) {
    const message = `Graphviz could not draw the diagram (${String(cause).trim()}). Narrow it, or ask for dot.`;
    throw new TwigError('LIMIT_EXCEEDED', message, { cause });
  }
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
