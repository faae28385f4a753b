/** The summary's diagram, with the query's paths marked. It is shown as an image, in which nothing can run. */
import type { DiagramAnswer } from '../../protocol.js';
import type { Address } from '../address.js';
import { call } from '../api.js';
import { button, element } from '../dom.js';
import type { Stage } from './view.js';

export async function showDiagram({ request }: Address, stage: Stage): Promise<void> {
  const query = request.query.trim() ? request.query : undefined;
  const { svg } = await call<DiagramAnswer>('diagram', { ...request, query }, stage.signal);
  const image = element('img', 'diagram fitted');
  image.alt = 'The structure of the store';
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  const zoom = button('', 'Full size', () => {
    zoom.textContent = image.classList.toggle('fitted') ? 'Full size' : 'Fit the width';
  });
  const save = element('a', '', 'Save as SVG');
  save.href = image.src;
  save.download = 'summary.svg';
  stage.setContent(image, element('span', 'tools', save, zoom));
  stage.setStatus(query === undefined ? 'Run a query to mark its paths' : "The query's paths are coloured");
}
