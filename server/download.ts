/** A whole result as a file, streamed at the pace of the client. */
import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { counted } from '../basics/counted.js';
import { TwigError, type Database, type OutputFormat, type TableFormat } from '../index.js';
import { addWarning } from './http.js';
import type { Parameters } from './parameters.js';

const MEDIA_TYPES = new Map([
  ['csv', 'text/csv; charset=utf-8'],
  ['tsv', 'text/tab-separated-values; charset=utf-8'],
  ['json', 'application/json; charset=utf-8'],
  ['jsonl', 'application/jsonl; charset=utf-8'],
  ['text', 'text/plain; charset=utf-8'],
  // As XML, a browser would act on any XHTML or SVG in it.
  ['xml', 'text/plain; charset=utf-8'],
  ['parquet', 'application/vnd.apache.parquet'],
]);

export async function download(
  db: Database,
  parameters: Parameters,
  response: ServerResponse,
  warn: (message: string) => void,
): Promise<void> {
  const format = parameters.text('format');
  const mediaType = MEDIA_TYPES.get(format);
  if (!mediaType)
    throw new TwigError('INVALID_ARGUMENT', `The format must be one of: ${[...MEDIA_TYPES.keys()].join(', ')}.`);
  const query = parameters.text('query');
  const options = parameters.queryOptions();
  const formulaGuard = parameters.flag('formulaGuard', true);
  const table = ['csv', 'tsv', 'parquet'].includes(format) ? db.table(query, options) : null;
  const chunks =
    table?.stream({ format: format as TableFormat, formulaGuard }) ??
    db.query(query, options).stream({ format: format as OutputFormat });
  addWarning(response, parameters.warningOfUnknown());

  // The head waits for the first bytes, so that a fault in the query still gets its status.
  const sendHead = (): void => {
    if (response.headersSent) return;
    response.writeHead(200, {
      'content-type': mediaType,
      'content-disposition': `attachment; filename="result.${format === 'text' ? 'txt' : format}"`,
    });
  };
  for await (const chunk of chunks) {
    sendHead();
    if (response.req.method === 'HEAD') return void response.end();
    if (!response.write(chunk)) await once(response, 'drain', { signal: options.signal });
  }
  sendHead();
  response.end();
  if (table?.cellsGuarded) {
    warn(
      `In a download, ${counted(table.cellsGuarded, 'cell')} got a leading ' so that a spreadsheet runs no formula. ` +
        'To keep the text as it is, untick "Guard formulas" or pass formulaGuard=false.',
    );
  }
}
