import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { makeFolder, outcomeOf, PLANETS, RECIPES, start, twigdb } from '../support/command.js';

export const MARKUP = '<img src="x" onerror="document.title = 1"><script>document.title = 1</script>';

/** Runs `twigdb serve` on the samples, on a free port, for all tests of a file. */
export function served(...flags: string[]): { url: string; folder: string } {
  const server = { url: '', folder: '' };
  let stop = async () => {};
  beforeAll(async () => {
    const folder = (server.folder = makeFolder());
    writeFileSync(
      path.join(folder, 'markup.xml'),
      `<markup><![CDATA[${MARKUP}]]><img src="x" onerror="document.title = 1"/></markup>`,
    );
    expect((await twigdb(folder, ['load', 'samples.twig', PLANETS, RECIPES, 'markup.xml'])).status).toBe(0);
    const child = start(folder, ['serve', 'samples.twig', '--port', '0', ...flags]);
    const outcome = outcomeOf(child);
    stop = async () => {
      child.kill('SIGINT');
      expect((await outcome).status).toBe(130);
    };
    server.url = String(await once(child.stdout, 'data')).trim();
  });
  afterAll(() => stop().finally(() => rmSync(server.folder, { recursive: true, force: true })));
  return server;
}
