/** What starting any server on loopback takes. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const START_MS = 90_000;

export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}

/** They lie below the ports that systems hand out, since an outgoing connection could take one of those at any moment. */
export async function freePorts(count: number): Promise<number[]> {
  const ports: number[] = [];
  for (let port = 10_000 + 20 * (process.pid % 1000); ports.length < count; port++) {
    const server = net.createServer().listen(port, '127.0.0.1');
    if (!(await once(server, 'listening').catch(() => false))) continue;
    await once(server.close(), 'close');
    ports.push(port);
  }
  return ports;
}

/** Tries until the server answers. */
export async function patiently(step: () => Promise<unknown>): Promise<unknown> {
  for (const deadline = Date.now() + START_MS; ; await sleep(300)) {
    try {
      return await step();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
