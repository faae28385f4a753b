/** The project's own lint rules, as eslint.config.js sets them, on small trees that break them. */
import path from 'node:path';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { ROOT, testFolder } from '../support/command.js';

const project = await new ESLint({ cwd: ROOT }).calculateConfigForFile(path.join(ROOT, 'index.ts'));

/** Each file imports a type from the files in its list, unless its text is given. */
async function complaints(rule: string, tree: Record<string, string[] | string>): Promise<string[]> {
  const importOf = (from: string, to: string) => `import type {} from './${path.posix.relative(`${from}/..`, to)}.js';`;
  const files = Object.entries(tree).map(([name, content]) => [
    `${name}.ts`,
    typeof content === 'string' ? content : content.map((to) => importOf(name, to)).join('\n'),
  ]);
  const root = testFolder(Object.fromEntries(files));
  const [level, ...options] = project.rules[rule];
  const setting = rule.startsWith('twigdb/') ? [{ ...options[0], root }] : options;
  const eslint = new ESLint({
    cwd: root,
    overrideConfigFile: true,
    overrideConfig: {
      files: ['**/*.ts'],
      plugins: { twigdb: project.plugins.twigdb },
      languageOptions: { parser: project.languageOptions.parser },
      rules: { [rule]: [level, ...setting] } as never,
    },
  });
  return (await eslint.lintFiles('.')).flatMap(({ messages }) => messages.map(({ message }) => message)).sort();
}

test.for([
  ['store/a', 'vectors/b', 'store may not import from vectors, which is not above it.'],
  ['vectors/a', 'reconstruct/b', 'vectors may not import from reconstruct, which is not above it.'],
  ['xml/a', 'test/b', 'xml may not import from test, which is not above it.'],
  ['cli/a', 'store/b', 'cli may use the public API (index.ts) only.'],
  ['planner/rewrites/x/a', 'planner/operators/b', expect.stringContaining('may not import from planner/operators')],
  ['planner/physical/a', 'planner/joins/b', expect.stringContaining('may not import from planner/joins')],
  ['planner/other/a', 'planner/algebra/b', 'planner/other has no row in eslint.config.js.'],
])('%s may not import %s', async ([from, to, message]) => {
  expect(await complaints('twigdb/layering', { [from]: [to] })).toEqual([message]);
});

test('imports from the rows above pass', async () => {
  const tree = {
    'reconstruct/a': ['vectors/b', 'errors'],
    'planner/operators/a': ['planner/joins/b', 'planner/limits'],
    'cli/a': ['index', 'basics/b', 'server/b'],
    'test/a': ['store/b'],
  };
  expect(await complaints('twigdb/layering', tree)).toEqual([]);
});

test('a cycle of files is found through every form of import', async () => {
  const tree = {
    a: ['b'],
    b: 'export * from "./c.js";',
    c: 'await import("./d.js");',
    d: 'type A = import("./a.js").A;',
  };
  const found = await complaints('twigdb/cycles', tree);
  expect(found).toHaveLength(4);
  expect(found[0]).toBe('This import closes a cycle: a.ts → b.ts → c.ts → d.ts → a.ts.');
});

test('subfolders may not import each other, even where their files form no cycle', async () => {
  expect(await complaints('twigdb/cycles', { 'x/a/1': ['x/b/1'], 'x/b/2': ['x/a/2'] })).toEqual([
    'This import closes a cycle: x/a → x/b → x/a.',
    'This import closes a cycle: x/b → x/a → x/b.',
  ]);
});

test('a diamond and the grammar pass', async () => {
  const [a, b] = ['xquery/syntax/grammar/a', 'xquery/syntax/grammar/b'];
  const tree = { top: ['x/1', 'y/1'], 'x/1': ['base'], 'y/1': ['base'], [a]: [b], [b]: [a] };
  expect(await complaints('twigdb/cycles', tree)).toEqual([]);
});

test('an array may not be spread into arguments', async () => {
  expect(await complaints('no-restricted-syntax', { a: 'list.push(...more); [...more];' })).toHaveLength(1);
});
