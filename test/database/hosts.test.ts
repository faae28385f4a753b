/** The library inside other programs: its process warnings, other spellings of options, threads, and memory. */
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../index.js';
import { ROOT, testFolder } from '../support/command.js';

async function twoDocuments() {
  const folder = path.join(testFolder(), 'store');
  const db = await open(folder);
  onTestFinished(() => db.close());
  await db.load(['a', 'b'].map((name) => ({ name, content: `<r>=${name}</r>` })));
  const emitWarning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => emitWarning.mockRestore());
  return { db, folder, warnings: () => emitWarning.mock.calls.map(([message]) => message) };
}

test('readonly and doc are accepted as spellings', async () => {
  const { db, folder, warnings } = await twoDocuments();
  const reader = await open(folder, { readonly: true });
  await expect(reader.remove('a')).rejects.toMatchObject({ code: 'STORE_READ_ONLY' });
  await reader.close();
  expect(await db.query('string(/r)', { doc: 'b' }).values()).toEqual(['=b']);
  expect(await db.table('/r', { doc: 'b' })).toEqual([{ r: '=b' }]);
  expect((await db.explain('/r', { doc: 'b', analyze: true })).items).toBe(1);
  await expect(open(folder, { readonly: 'yes' })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(warnings()).toEqual([]);
});

test('an unknown option is warned of once, with the nearest', async () => {
  const { db, folder, warnings } = await twoDocuments();
  await (await open(folder, { ReadOnly: true })).close();
  for (let run = 0; run < 2; run++) await db.query('1', { limt: 1, absent: undefined }).text({ ident: true });
  await db.table('/r', { ignoreNs: true });
  await db.load({ name: 'c', content: '<r/>' }, { skipbad: true });
  await db.query('1', { indent: true }).text();
  await db.remove('c', { force: true });
  await db.hints('1', { doc: 'a', document: 'b' });
  expect(warnings()).toEqual([
    'twigdb: open() has no option "ReadOnly", and ignores it. The nearest is "readOnly".',
    expect.stringMatching(/query\(\) .* "limt".* "limit"/),
    expect.stringMatching(/text\(\) .* "ident".* "indent"/),
    expect.stringMatching(/table\(\) .* "ignoreNs".* "ignoreNamespaces"/),
    expect.stringMatching(/load\(\) .* "skipbad".* "skipBad"/),
    expect.stringMatching(/query\(\) .* "indent".* an option of a result's text\(\)/),
    expect.stringMatching(/remove\(\) .* "force".* It has: signal/),
    expect.stringMatching(/hints\(\) .* ignores "doc"/),
  ]);
});

test('the formula guard warns unless it was asked for', async () => {
  const { db, warnings } = await twoDocuments();
  const table = db.table('/r');
  await table.text({ formulaGuard: true });
  expect([table.cellsGuarded, warnings()]).toEqual([2, []]);
  await table.text();
  expect(warnings()).toEqual([expect.stringMatching(/2 cells .* formulaGuard: false/)]);
  await table.text({ formulaGuard: false });
  expect(table.cellsGuarded).toBe(0);
});

test('diagrams are drawn in a worker thread and in a program given with -e, more than once', async () => {
  const { folder } = await twoDocuments();
  const draw = `(async () => {
    const { open } = await import(${JSON.stringify(pathToFileURL(path.join(ROOT, 'dist/index.js')))});
    const db = await open(${JSON.stringify(folder)});
    for (const drawn of [await db.renderSummary({ format: 'svg' }), await db.renderPlan('/r', { format: 'svg' })]) {
      console.log(String(drawn).includes('</svg>'));
    }
    await db.close();
  })()`;
  const inWorker = `new (require('node:worker_threads').Worker)(${JSON.stringify(draw)}, { eval: true })`;
  for (const args of [
    ['--input-type=module', '-e', draw],
    ['-e', inWorker],
  ]) {
    const outcome = spawnSync(process.execPath, args, {
      encoding: 'utf8',
      timeout: 60_000,
      env: { ...process.env, FORCE_COLOR: '0' },
    });
    expect(outcome).toMatchObject({ status: 0, stdout: 'true\ntrue\n' });
  }
});

test("neither the host's buffers nor our own cache count as a full heap", async () => {
  const { db, folder } = await twoDocuments();
  const texts = Array.from({ length: 50_000 }, (_, i) => `<t>${String(i).padEnd(1000, 'x')}</t>`);
  await db.load({ name: 'long', content: `<r>${texts.join('')}</r>` });
  const program = `
    import { open } from ${JSON.stringify(pathToFileURL(path.join(ROOT, 'dist/index.js')))};
    globalThis.held = Buffer.alloc(300 * 2 ** 20);
    const db = await open(${JSON.stringify(folder)});
    console.log(await db.query('count(//t[matches(., "^77x")])').text());
    await db.close();`;
  const args = ['--max-old-space-size=48', '--input-type=module', '-e', program];
  expect(spawnSync(process.execPath, args, { encoding: 'utf8' })).toMatchObject({ status: 0, stdout: '1\n' });
});
