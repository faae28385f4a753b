/** Every format that needs only the summary, behind one call. Import it lazily: no query needs it. */
import type { SummaryFormat } from '../basics/formats.js';
import { TwigError } from '../errors.js';
import { composeDiagram } from './diagrams/diagram.js';
import { diagramToDot } from './diagrams/diagram-dot.js';
import { diagramToSvg } from './diagrams/diagram-svg.js';
import { rasterize } from './diagrams/graphviz.js';
import { encodeSummary, type EncodingOptions } from './encodings/binary.js';
import { encodeSummaryXml } from './encodings/xml.js';
import type { Summary } from './summary.js';
import { describeSummary, descriptionToJson } from './views/describe.js';
import { Outline, type OutlineOptions } from './views/outline.js';
import { renderPage } from './views/page.js';
import { narrow, select } from './views/selection.js';
import { renderTextTree } from './views/text-tree.js';

export interface SummaryViewOptions extends OutlineOptions, EncodingOptions {
  /** `tree` by default. */
  readonly format?: Exclude<SummaryFormat, 'ts'>;
  /** ANSI colours in the text tree. */
  readonly color?: boolean;
  /** The heading of a diagram or page, such as the name of the store. */
  readonly title?: string;
  /** The size to fold the text tree or a diagram to. A tree with a `depth` is folded only if this is given too. */
  readonly maxPaths?: number;
}

const PATHS_IN_TREE = 1000;
const PATHS_IN_DIAGRAM = 130;

/** A buffer for `binary` and `png`, and otherwise a text that ends in a newline. */
export async function renderSummary(summary: Summary, options: SummaryViewOptions = {}): Promise<string | Buffer> {
  const { format = 'tree', color = false, title, depth, maxPaths } = options;
  if (maxPaths !== undefined && !(maxPaths >= 1)) {
    throw new TwigError('INVALID_ARGUMENT', `The number of paths to show must be at least 1, not ${maxPaths}.`);
  }
  switch (format) {
    case 'tree': {
      const size = maxPaths ?? (depth === undefined ? PATHS_IN_TREE : Infinity);
      return renderTextTree(new Outline(summary, options), { maxPaths: size, color });
    }
    case 'json':
      return descriptionToJson(describeSummary(summary, options));
    case 'xml':
      return encodeSummaryXml(narrow(summary, select(summary, options)), options);
    case 'binary':
      return encodeSummary(narrow(summary, select(summary, options)), options);
    case 'dot':
    case 'svg':
    case 'png': {
      const diagram = composeDiagram(new Outline(summary, options), maxPaths ?? PATHS_IN_DIAGRAM, title);
      if (format === 'dot') return diagramToDot(diagram);
      const svg = await diagramToSvg(diagram);
      return format === 'svg' ? svg : rasterize(svg);
    }
    case 'html':
      return renderPage(new Outline(summary, options), title);
  }
}
