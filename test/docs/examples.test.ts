import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../cli/program.js';
import { ROOT } from '../support/command.js';
import { exampleFolder, outputPattern, program, runProgram, runShell, shellExamples, steady } from './examples.js';

const read = (file: string) => readFileSync(path.join(ROOT, file), 'utf8');
const manual = readdirSync(path.join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', 'CONTRIBUTING.md', ...manual.map((name) => `docs/${name}`)];
const commands = createProgram().commands;

test.for(pages.filter((page) => shellExamples(read(page)).length > 0))('the commands of %s', (page) => {
  const folder = exampleFolder();
  for (const { command, output } of shellExamples(read(page))) {
    expect.soft(steady(runShell(folder, command).output), command).toMatch(outputPattern(output));
  }
});

test.for(pages.filter((page) => program(read(page)).command))('the program of %s', (page) => {
  const { command, output } = program(read(page));
  expect(runProgram(exampleFolder(), command)).toBe(output);
});

test.for(pages)('the links of %s lead somewhere', (page) => {
  const targets = [
    ...read(page)
      .replace(/```.*?```|`[^`\n]*`/gs, '')
      .matchAll(/\]\((?!https?:)([^)#]+)/g),
  ].map((match) => match[1]);
  expect(targets.filter((target) => !existsSync(path.join(ROOT, path.dirname(page), target)))).toEqual([]);
});

test('the manual names every flag', () => {
  const flags = commands.flatMap((command) => command.options.map((option) => option.short ?? option.long!));
  expect(flags.filter((flag) => !read('docs/commands.md').includes(flag))).toEqual([]);
});

test.for(commands.map((command) => command.name()))('the examples in the help of %s', (name) => {
  const folder = path.join(exampleFolder(), 'data');
  const help = runShell(folder, `twigdb load space.twig planets.xml && twigdb ${name} --help`).output;
  const examples = help.split('Examples:\n')[1].trimEnd().split('\n');
  // The server and the worker would not end.
  const script = examples
    .map((example) => (name === 'serve' || name === 'worker' ? `${example} --help` : example))
    .join(' &&\n');
  expect(runShell(folder, script)).toMatchObject({ status: 0 });
});

test("the README's diagram is the one that its command draws", () => {
  const texts = (svg: string) => [...svg.matchAll(/>([^<]+)<\/text>/g)].map((match) => match[1]);
  const drawn = runShell(exampleFolder(), 'twigdb summary data/planets.xml --format svg').output;
  expect(texts(read('docs/planets.svg'))).toEqual(texts(drawn));
});

test('the demo of npm start runs', () => {
  const { status, stdout } = spawnSync(process.execPath, ['scripts/demo.js'], { cwd: ROOT, encoding: 'utf8' });
  expect({ status, stdout }).toEqual({
    status: 0,
    stdout: expect.stringContaining('<planet name="Venus" missions="5"/>'),
  });
  expect(read('out/summary.svg')).toContain('<svg');
});
