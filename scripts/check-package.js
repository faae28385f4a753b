/**
 * Installs the package into empty folders, from `npm pack` and from a git URL of the last commit, and uses it there:
 * the command, and the library from strict TypeScript. Arguments are further Node binaries to run both with.
 */
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const root = path.dirname(import.meta.dirname);
const work = mkdtempSync(path.join(tmpdir(), 'twigdb-package-'));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

const ROWS = 400_000;
const CONSUMER = `
import { open, query, TwigError, type Database, type Item, type LoadReport } from 'twigdb';

const db: Database = await open('library.twig');
const report: LoadReport = await db.load('large.xml', { threads: 2, replace: true });
const items: Item[] = await db.query('//row[@n = $n]', { variables: { n: 7 } }).items();
const svg: string = (await db.renderSummary({ format: 'svg' })).toString();
const code = await query('large.xml', '1 +', { threads: 1, limit: 1 }).text().catch((error: unknown) => error instanceof TwigError && error.code);
// @ts-expect-error The formats are a closed set.
export const wrong = () => db.query('1').text({ format: 'yaml' });
await db.close();
console.log(report.threads, items[0]?.toXml(), svg.includes('<svg'), code);
`;

async function checkPage(folder, node, command) {
  const server = spawn(node, [command, 'serve', 'command.twig', '--port', '0'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    const url = String(await once(server.stdout, 'data')).trim();
    assert.equal((await globalThis.fetch(`${url}page.js`)).status, 200);
  } finally {
    server.kill();
    await once(server, 'close');
  }
}

async function checkInstall(name, specifier) {
  const folder = path.join(work, name);
  mkdirSync(folder);
  writeFileSync(path.join(folder, 'package.json'), '{ "type": "module", "private": true }');
  writeFileSync(path.join(folder, 'consumer.ts'), CONSUMER);
  const rows = Array.from({ length: ROWS }, (_, n) => `<row n="${n}">text</row>`);
  writeFileSync(path.join(folder, 'large.xml'), `<rows>${rows.join('\n')}</rows>`);
  run(folder, 'npm', 'install', '--loglevel=error', specifier, 'typescript@5', '@types/node@20');
  run(
    folder,
    'npx',
    'tsc',
    '--strict',
    '--exactOptionalPropertyTypes',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'consumer.ts',
  );
  assert.match(run(folder, 'npx', '--no', '--', 'twigdb', '--version'), /^\d+\.\d+\.\d+/);

  for (const node of [process.execPath, ...process.argv.slice(2)]) {
    const command = 'node_modules/.bin/twigdb';
    // eslint-disable-next-line no-restricted-syntax -- each call below has a few arguments
    const twigdb = (...args) => run(folder, node, command, ...args);
    twigdb('load', 'command.twig', 'large.xml', '--threads', '2', '--replace');
    // The second run starts from the code cache that the first one left.
    for (let round = 0; round < 2; round++) assert.equal(twigdb('query', 'command.twig', 'count(//row)'), `${ROWS}\n`);
    assert.match(twigdb('summary', 'command.twig', '--format', 'svg'), /<svg/);
    assert.match(twigdb('summary', 'command.twig', '--format', 'png'), /^.PNG/);
    await checkPage(folder, node, command);
    assert.equal(run(folder, node, 'consumer.js'), '2 <row n="7">text</row> true XPST0003\n');
    console.log(`ok: installed from ${name}, on Node ${run(folder, node, '--version').trim()}`);
  }
}

try {
  run(root, 'npm', 'pack', '--loglevel=error', '--pack-destination', work);
  await checkInstall('pack', path.join(work, readdirSync(work)[0]));
  await checkInstall('git', `git+${pathToFileURL(root)}`);
} finally {
  rmSync(work, { recursive: true, force: true });
}
