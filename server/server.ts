/** `twigdb serve`: a read-only HTTP API over one database, and the page that uses it. It listens on loopback only. */
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { TwigError, type Database } from '../index.js';
import { download } from './download.js';
import {
  addWarning,
  checkSender,
  MAX_REQUEST_BYTES,
  readJson,
  SECURITY_HEADERS,
  sendError,
  sendJson,
  sendText,
} from './http.js';
import { Parameters } from './parameters.js';
import { ROUTES } from './routes.js';

export interface ServerOptions {
  /** What the page calls the store. */
  readonly name: string;
  readonly port: number;
  /** For each request, in milliseconds. */
  readonly timeout: number;
  readonly memoryBudget?: number;
  readonly threads?: number;
  /** Takes what is known only once an answer has been sent. */
  readonly warn: (message: string) => void;
}

export interface RunningServer {
  readonly url: string;
  close(): Promise<void>;
}

/** Queries take turns on one thread and share its memory, so more at once would help nobody. */
const MAX_RUNNING = 32;

const METHODS = ['GET', 'HEAD', 'POST'];

const PAGE_FILES = new Map([
  ['/', ['index.html', 'text/html']],
  ['/page.css', ['page.css', 'text/css']],
  ['/page.js', ['page.js', 'text/javascript']],
]);

export async function startServer(db: Database, options: ServerOptions): Promise<RunningServer> {
  let running = 0;
  const server = createServer(
    { maxHeaderSize: MAX_REQUEST_BYTES, requestTimeout: 30_000 },
    async (request, response) => {
      running++;
      try {
        for (const [name, value] of SECURITY_HEADERS) response.setHeader(name, value);
        checkSender(request);
        if (running > MAX_RUNNING) throw new TwigError('BUSY', `${MAX_RUNNING} requests are running. Try again soon.`);
        await answer(db, options, request, response);
      } catch (error) {
        sendError(response, error);
      } finally {
        running--;
      }
    },
  );
  try {
    await once(server.listen(options.port, '127.0.0.1'), 'listening');
  } catch (cause) {
    const message = `Cannot listen on port ${options.port} (${(cause as NodeJS.ErrnoException).code}). Choose another with --port.`;
    throw new TwigError('PORT_UNAVAILABLE', message, { cause });
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function answer(
  db: Database,
  options: ServerOptions,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (!METHODS.includes(request.method ?? '')) {
    response.setHeader('allow', METHODS.join(', '));
    throw new TwigError('METHOD_NOT_ALLOWED', 'This server is read-only. Use GET or POST.');
  }
  const [, pathname, search] = /^([^?]*)(.*)$/s.exec(request.url ?? '/') as RegExpExecArray;
  const file = PAGE_FILES.get(pathname);
  if (file) {
    const content = await readFile(createRequire(import.meta.url).resolve(`#page/${file[0]}`));
    return sendText(response, file[1], content);
  }
  const route = ROUTES.get(pathname);
  if (!route && pathname !== '/api/download') throw new TwigError('NOT_FOUND', `There is nothing at ${pathname}.`);

  const gone = new AbortController();
  response.on('close', () => gone.abort());
  const given = request.method === 'POST' ? await readJson(request) : Object.fromEntries(new URLSearchParams(search));
  const { timeout, memoryBudget, threads } = options;
  const parameters = new Parameters(given, { signal: gone.signal, timeout, memoryBudget, threads });
  if (!route) return download(db, parameters, response, options.warn);
  const body = await route(db, parameters, options.name);
  addWarning(response, parameters.warningOfUnknown());
  sendJson(response, body);
}
