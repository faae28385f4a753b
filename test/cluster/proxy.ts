/** Web servers on loopback that misbehave. A reader blocks its thread, so only other processes may use them. */
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';

/** Gives the server's address. It runs until the test ends. */
export async function serve(listener: http.RequestListener): Promise<string> {
  const server = http.createServer(listener).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export const MISHAPS = ['drop', 'drop the answer', 'cut the answer short', 'throttle', 'delay'] as const;

/** A proxy that ignores conditions answers as if they held, since it cannot take them out of a signed request. */
export type Mishap = (typeof MISHAPS)[number] | 'ignore conditions';

export function proxy(
  endpoint: string,
  mishapFor: (request: http.IncomingMessage) => Mishap | undefined | Promise<Mishap | undefined>,
): Promise<string> {
  return serve(async (request, response) => {
    const mishap = await mishapFor(request);
    if (mishap === 'drop') return request.socket.destroy();
    if (mishap === 'throttle') {
      return request.resume().on('end', () => response.writeHead(503).end('<Error><Code>SlowDown</Code></Error>'));
    }
    if (mishap === 'delay') await sleep(200);
    const { method, headers, url } = request;
    const onward = http.request(endpoint + url, { method, headers }, (answer) => {
      if (mishap === 'drop the answer') return answer.resume().on('end', () => request.socket.destroy());
      if (mishap === 'ignore conditions' && answer.statusCode === 412) return (answer.resume(), response.end());
      response.writeHead(answer.statusCode!, answer.headers);
      if (mishap !== 'cut the answer short') return answer.pipe(response);
      answer.once('data', (data) => response.write(data.subarray(0, data.length >> 1), () => request.socket.destroy()));
      answer.on('end', () => response.headersSent && response.destroy());
    });
    request.pipe(onward.on('error', () => request.socket.destroy()));
  });
}
