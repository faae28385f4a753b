import { beforeEach, describe, expect, test } from 'vitest';
import { ENDLESS, PLANETS, testFolder, twigdb } from '../support/command.js';
import { hasScript, onTerminal } from '../support/terminal.js';

const UP = '\x1b[A';
const CTRL_C = '\x03';
const CTRL_D = '\x04';

async function startShell(folder = testFolder()) {
  const { type, ended } = onTerminal(folder, `exec "$NODE" "$COMMAND" shell '${PLANETS}'`);
  await type('', /twigdb> $/);
  return { type, leave: async (keys: string) => (await ended(keys)).status };
}

describe('on a terminal', () => {
  beforeEach(({ skip }) => skip(!hasScript, "util-linux's script is not installed"));

  test('Tab completes the steps that exist there, and a result is timed', async () => {
    const { type, leave } = await startShell();
    await type('//planet[1]/or', /or$/);
    await type('\t', /bit$/);
    await type('/', /\/$/);
    await type('\t', /@$/);
    await type('\t', /@au\s+@days/);
    await type('au\r', /au="0.39"\n1 item in [\d.]+ m?s\ntwigdb> $/);
    expect(await leave(CTRL_D)).toBe(0);
  });

  test('an unfinished query goes on, and is one entry of a history that lasts', async () => {
    const folder = testFolder();
    const first = await startShell(folder);
    await first.type('for $p in //planet[1]\r', /\.\.\.> $/);
    await first.type('return <p>\r', /\.\.\.> $/);
    await first.type('{string($p/name)}</p>\r', /<p>Mercury<\/p>\n[^]*twigdb> $/);
    await first.type('1 +\r', /\.\.\.> $/);
    await first.type('\r', /XPST0003[^]*twigdb> $/);
    await first.type(UP, /1 \+$/);
    await first.type(UP, /for \$p in .* return <p>/);
    await first.type(CTRL_C, /twigdb> $/);
    expect(await first.leave('.quit\r')).toBe(0);

    const second = await startShell(folder);
    await second.type(UP, /1 \+$/);
    await second.type(UP, /return <p>/);
    await second.type('\r', /<p>Mercury<\/p>/);
  });

  test('Ctrl-C stops a query and not the shell', async () => {
    const { type } = await startShell();
    await type(`${ENDLESS}\r`, /return \$a\)\n/);
    await type(CTRL_C, /Stopped\.\ntwigdb> $/);
    await type('1 to 500\r', /\n40\n… Cut after 40 [^]*\n500 items in .*\ntwigdb> $/);
    await type('.limit 100\r', /twigdb> $/);
    await type('1 to 500\r', /\n100\n100 items \(the limit/);
  });
});

test('from a pipe it runs a script, and fails if an entry did', async () => {
  const script = '.format text\n//planet[1]\\\n/name\n.nothing\ncount(\n//moon)';
  const outcome = await twigdb(testFolder(), ['shell', PLANETS], script);
  expect(outcome).toMatchObject({
    status: 1,
    stdout: 'Mercury\n16\n',
    stderr: expect.stringContaining('no command .nothing'),
  });
});
