/**
 * Installs the package into empty folders, from `npm pack` and from a git URL of the last commit, and uses it there:
 * the command, and the library from strict TypeScript, also bundled. Arguments are further binaries to run both with:
 * of Node, Bun or Deno.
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
/** Bun and Deno would report crashes, and look for new versions. */
const env = { ...process.env, DO_NOT_TRACK: '1', BUN_ENABLE_CRASH_REPORTING: '0', DENO_NO_UPDATE_CHECK: '1' };
const run = (cwd, command, ...args) =>
  execFileSync(command, args.flat(), { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

const ROWS = 400_000;
const CONSUMER = `
import { open, query, TwigError, type Database, type Item, type LoadReport, type Value } from 'twigdb';

await using db: Database = await open('library.twig');
const report: LoadReport = await db.load('large.xml', { threads: 2, replace: true });
const items: Item[] = await db.query('//row[@n = $n]', { variables: { n: 7 } }).items();
const svg: string = (await db.renderSummary({ format: 'svg' })).toString();
const code = await query('large.xml', '1 +', { threads: 1, limit: 1 }).text().catch((error: unknown) => error instanceof TwigError && error.code);
// @ts-expect-error The formats are a closed set.
export const wrong = () => db.query('1').text({ format: 'yaml' });
// @ts-expect-error So are the codes that is() takes.
export const misspelt = (error: TwigError) => error.is('STORE_LOKED') || error.is('XPST0003');
export const own = (error: TwigError) => error.code === 'MY_ERROR';
const [count] = await db.query('count(//row)').values<number>();
const [row] = await db.table<{ n: string }>('//row[2]');
export const untyped: Awaited<ReturnType<ReturnType<Database['query']>['values']>> extends Value[] ? true : never = true;
console.log(report.threads, report.parsed.fast > report.parsed.sax, count + row.n.length, items[0]?.toXml(), svg.includes('<svg'), code);
`;

/** Deno asks before it lets a program do anything. */
const argumentsOf = (runtime) => (path.basename(runtime) === 'deno' ? ['run', '--allow-all'] : []);

async function checkPage(folder, runtime, command) {
  const server = spawn(runtime, [...argumentsOf(runtime), command, 'serve', 'command.twig', '--port', '0'], {
    cwd: folder,
    env,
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
  run(folder, 'npm', 'install', '--loglevel=error', specifier, 'typescript@5', '@types/node@20', 'esbuild');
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

  const bundling = ['--bundle', '--platform=node', '--format=esm', '--target=node20', '--external:twigdb'];
  run(folder, 'npx', ['esbuild', 'consumer.ts', ...bundling, '--outfile=bundled.js', '--log-level=error']);

  for (const runtime of [process.execPath, ...process.argv.slice(2)]) {
    const command = 'node_modules/twigdb/dist/cli.cjs';
    const start = (...args) => run(folder, runtime, [...argumentsOf(runtime), ...args]);
    const twigdb = (...args) => run(folder, runtime, [...argumentsOf(runtime), command, ...args]);
    twigdb('load', 'command.twig', 'large.xml', '--threads', '2', '--replace');
    // The second run starts from the code cache that the first one left.
    for (let round = 0; round < 2; round++) assert.equal(twigdb('query', 'command.twig', 'count(//row)'), `${ROWS}\n`);
    assert.match(twigdb('summary', 'command.twig', '--format', 'svg'), /<svg/);
    assert.match(twigdb('summary', 'command.twig', '--format', 'png'), /^.PNG/);
    await checkPage(folder, runtime, command);
    for (const program of ['consumer.js', 'bundled.js']) {
      assert.equal(start(program), `2 true ${ROWS + 1} <row n="7">text</row> true XPST0003\n`);
    }
    const version = run(folder, runtime, '--version').split('\n')[0];
    console.log(`ok: installed from ${name}, on ${path.basename(runtime)} ${version}`);
  }
}

try {
  run(root, 'npm', 'pack', '--loglevel=error', '--pack-destination', work);
  await checkInstall('pack', path.join(work, readdirSync(work)[0]));
  await checkInstall('git', `git+${pathToFileURL(root)}`);
} finally {
  rmSync(work, { recursive: true, force: true });
}
