/** Requests in and JSON out, with the checks that keep other web sites away from a server on loopback. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { TwigError } from '../index.js';
import { showHint } from './hints.js';
import type { ErrorAnswer } from './protocol.js';

export const MAX_REQUEST_BYTES = 256 * 1024;

export const SECURITY_HEADERS = new Map([
  // CodeMirror adds its own style sheet, which counts as inline.
  [
    'content-security-policy',
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  ],
  ['x-content-type-options', 'nosniff'],
  ['cross-origin-resource-policy', 'same-origin'],
  ['referrer-policy', 'same-origin'],
  ['cache-control', 'no-store'],
]);

const STATUSES: Readonly<Record<string, number>> = {
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  DOCUMENT_NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  REQUEST_TOO_LARGE: 413,
  INTERNAL: 500,
  BUSY: 503,
  TIMEOUT: 504,
};

/**
 * A page of another site can send requests here, and by rebinding its name to this address could read the answers.
 * The first shows in `Origin` or `Sec-Fetch-Site`, the second in `Host`. Any port passes, for the sake of tunnels.
 */
export function checkSender({ headers, url }: IncomingMessage): void {
  const { host = '', origin } = headers;
  if (!/^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i.test(host)) {
    throw new TwigError('FORBIDDEN', 'This server answers only under the name localhost or 127.0.0.1.');
  }
  const site = headers['sec-fetch-site'] ?? 'none';
  const followsLink = url === '/' && headers['sec-fetch-mode'] === 'navigate';
  const foreign = origin !== undefined && origin !== `http://${host.toLowerCase()}`;
  if (foreign || (site !== 'none' && site !== 'same-origin' && !followsLink)) {
    throw new TwigError('FORBIDDEN', 'This server does not answer pages of other sites.');
  }
}

export async function readJson(request: IncomingMessage): Promise<Record<string, unknown>> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_REQUEST_BYTES) break;
    chunks.push(chunk);
  }
  if (size > MAX_REQUEST_BYTES) {
    // The rest is dropped as it comes. Closing the connection instead would lose the answer.
    request.resume();
    throw new TwigError('REQUEST_TOO_LARGE', `A request may have ${MAX_REQUEST_BYTES} bytes at most.`);
  }
  try {
    const body: unknown = JSON.parse(Buffer.concat(chunks).toString() || '{}');
    if (typeof body === 'object' && body !== null) return body as Record<string, unknown>;
  } catch {
    // Refused below, like any other body that is not an object.
  }
  throw new TwigError('INVALID_ARGUMENT', 'The body must be a JSON object, such as {"query": "//title"}.');
}

export function addWarning(response: ServerResponse, warning: string | undefined): void {
  if (warning !== undefined) response.setHeader('twigdb-warning', warning);
}

/** The length is stated so that the answer to a HEAD has it too. */
export function sendText(response: ServerResponse, mediaType: string, content: string | Buffer, status = 200): void {
  const headers = { 'content-type': `${mediaType}; charset=utf-8`, 'content-length': Buffer.byteLength(content) };
  response.writeHead(status, headers).end(content);
}

export function sendJson(response: ServerResponse, answer: unknown, status = 200): void {
  sendText(response, 'application/json', JSON.stringify(answer), status);
}

export function sendError(response: ServerResponse, error: unknown): void {
  // Half a download must not look like a whole one.
  if (response.headersSent) return void response.destroy();
  const { code, message, line, column, excerpt, hints } =
    error instanceof TwigError ? error : new TwigError('INTERNAL', String(error));
  const answer: ErrorAnswer = { error: { code, message, line, column, excerpt, hints: hints?.map(showHint) } };
  sendJson(response, answer, STATUSES[code] ?? (code.startsWith('STORE_') ? 500 : 400));
}
