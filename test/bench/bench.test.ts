import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { ROOT } from '../../bench/settings.js';

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'twigdb-bench-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function write(name: string, content: string): string {
  fs.writeFileSync(path.join(folder, name), content);
  return path.join(folder, name);
}

/** With no shared folder, so no peer runs. */
function bench(...args: string[]) {
  const before =
    '# Title\n\n<!-- bench:natix -->\n<!-- /bench:natix -->\n<!-- bench:custom -->\n<!-- /bench:custom -->\n';
  const page = write('page.md', before);
  const places = ['--out', folder, '--shared', path.join(folder, 'absent'), '--page', page];
  const command = ['--import', 'tsx', 'bench/main.ts', ...places, ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: ROOT, encoding: 'utf8' });
  return { status, stdout, stderr, isPageChanged: fs.readFileSync(page, 'utf8') !== before };
}

test('any document is measured, a wrong answer fails the run, and missing peers keep the page as it is', () => {
  const digest = createHash('sha256').update('2').digest('hex');
  const run = bench(
    ...['--document', write('a.xml', '<a><b/><b/></a>'), '--repeat', '0'],
    ...['--queries', write('a.tsv', 'two\tcount(//b)\none\tcount(//a)\nbroken\t1 +\n')],
    ...['--answers', write('answers.tsv', `two\t1\t${digest}\none\t1\t${digest}\n`)],
  );
  expect(run).toMatchObject({ status: 1, isPageChanged: false });
  expect(run.stdout).toContain('1 of 3; not one, broken');
  expect(run.stderr).toMatch(/BaseX is left out.*\nSaxon is left out/);
});

test('a section without its document says so, and the others run', () => {
  const run = bench('--quick', 'xmark', 'natix', 'many-paths', 'many-files');
  expect(run).toMatchObject({ status: 1, isPageChanged: false });
  expect(run.stderr).toMatch(/xmark-0.1.xml.gz is missing. Name its folder with --shared/);
  for (const section of ['natix', 'many-paths', 'many-files']) {
    expect(run.stdout).toMatch(new RegExp(`${section}: Right answers .*\\| +met \\|`));
  }
});
