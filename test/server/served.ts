import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { makeFolder, outcomeOf, PLANETS, RECIPES, start, twigdb } from '../support/command.js';

export const MARKUP = '<img src="x" onerror="document.title = 1"><script>document.title = 1</script>';

const PROSE = '<p>one\n      two <b>bold</b> <i>and</i></p>';
/** Its 120 scores are 1 to 120, in no order. */
const SCORES = `<scores>${Array.from({ length: 120 }, (_, at) => `<score n="${at + 1}"><points>${((at * 7) % 120) + 1}</points></score>`).join('')}</scores>`;

async function loadSamples(folder: string): Promise<void> {
  const files = {
    'markup.xml': `<markup><![CDATA[${MARKUP}]]><img src="x" onerror="document.title = 1"/><note>${MARKUP.replaceAll('<', '&lt;')}</note></markup>`,
    'prose.xml': `<prose><part>${PROSE}<!--a > b--></part><${'long'.repeat(30)}/></prose>`,
    'scores.xml': SCORES,
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(path.join(folder, name), content);
  expect((await twigdb(folder, ['load', 'samples.twig', PLANETS, RECIPES, ...Object.keys(files)])).status).toBe(0);
}

/** Runs `twigdb serve` on a free port, for all tests of a file. `load` makes `samples.twig` in the folder. */
export function served(flags: string[] = [], load = loadSamples): { url: string; folder: string } {
  const server = { url: '', folder: '' };
  let stop = async () => {};
  beforeAll(async () => {
    const folder = (server.folder = makeFolder());
    await load(folder);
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
