import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, it, onTestFinished } from 'vitest';
import { open } from '../../index.js';
import { Dice } from '../planner/random/dice.js';
import { randomDocuments, VALUES } from '../planner/random/documents.js';
import { inMemory, XSI } from '../relational/in-memory.js';
import { SHARED, testFolder } from '../support/command.js';
import { FULL } from '../support/full.js';

const typesOf = async (db, options = {}) => String(await db.renderSummary({ format: 'ts', ...options }));

// The compiler gives up on an array literal with thousands of shapes, so each member is checked as an argument.
const LIST = 'declare function list<T>(...members: NoInfer<T>[]): T[];\n';
function literal(value): string {
  if (Array.isArray(value)) return `list(${value.map(literal)})`;
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${literal(member)}`)}}`;
}

/** The errors of compiling the types, each with the real JSON of its documents assigned to them. */
async function errorsOf(cases: [db: unknown, options: object][], more = ''): Promise<string[]> {
  const folder = testFolder();
  const files: string[] = [];
  for (const [db, options] of cases) {
    const values = await db.query('/').values(options);
    const uses = values.map((value, at) => `export const value${at}: Paths['/'] = ${literal(value)};\n`);
    files.push(path.join(folder, `${files.length}.ts`));
    writeFileSync(files.at(-1)!, (await typesOf(db, options)) + LIST + uses.join('') + more);
  }
  const program = ts.createProgram(files, {
    strict: true,
    types: [],
    lib: ['lib.es5.d.ts'],
    target: ts.ScriptTarget.ES2022,
    skipLibCheck: true,
  });
  return ts
    .getPreEmitDiagnostics(program)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' ').slice(0, 300));
}

it('names types after elements, and shares equal ones', async () => {
  const db = await inMemory(
    '<shop><a><my-item id="1"><n>2</n></my-item></a><b><my-item id="2"><n>3</n></my-item></b><c><my-item/><my-item k="x">t</my-item></c></shop>',
  );
  const text = await typesOf(db, { types: true, path: '//my-item', depth: 0 });
  expect(text.slice(text.indexOf('export')).replace(/\s+/g, ' ')).toBe(
    'export interface Paths { "/shop/a/my-item": MyItem; "/shop/b/my-item": MyItem; "/shop/c/my-item": CMyItem; } ' +
      'export interface MyItem { "@id": number; n: number; } export interface CMyItem { "@k"?: string; "#text"?: string; } ',
  );
});

it('compiles, and accepts the real JSON', async () => {
  const odd = `<paths ${XSI}><class>1</class><class xsi:nil="true"/><class/><_ 語="1"><Array a=""/></_><p>a <b k="1">b</b></p><p><b/></p><e xsi:nil="true"/><e><f/></e></paths>`;
  const dice = new Dice(19);
  const stores = [await inMemory(odd, '<other/>')];
  for (const regular of [true, false])
    stores.push(await inMemory(...randomDocuments(dice, 3, { values: VALUES, regular, decorated: true })));
  const cases = stores.flatMap((db) => [{}, { types: true }, { mixed: 'text' }].map((options) => [db, options]));
  expect(await errorsOf(cases)).toEqual([]);
  expect(await errorsOf([cases[0]], "export const wrong: Paths['/paths']['class'] = list('a', 1);")).toHaveLength(1);
});

it.for(['dblp', 'tei', 'shakespeare', 'treebank/treebank.xml', 'xmark-0.1.xml.gz'])(
  'accepts the JSON of %s',
  async (name, { skip }) => {
    const source = path.join(SHARED, 'data', name);
    if (!FULL || !existsSync(source)) skip('This needs ../shared, and TWIGDB_FULL=1');
    const db = await open();
    onTestFinished(() => db.close());
    await db.load(source);
    expect(
      await errorsOf([
        [db, {}],
        [db, { types: true }],
      ]),
    ).toEqual([]);
  },
);
