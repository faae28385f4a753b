/** The examples of docs/query-language.md give the output that the page shows. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { open, type Database, type QueryOptions, type TwigError } from '../../../index.js';

const page = readFileSync('docs/query-language.md', 'utf8');
const recipes = [...page.matchAll(/```xquery\n(.*?)\n```\n\n```\n(.*?)\n```/gs)].map((match) => match.slice(1));
const differences = [...page.matchAll(/^\| `(.+?)` +\| `(.+?)` +\| `(.+?)` +\|$/gm)].map((match) => match.slice(1));

const folder = mkdtempSync(join(tmpdir(), 'twigdb-manual-'));
let db: Database;

beforeAll(async () => {
  db = await open(folder);
  await db.load('data/planets.xml');
});

afterAll(async () => {
  await db.close();
  rmSync(folder, { recursive: true });
});

const run = (query: string, options?: QueryOptions) =>
  db
    .query(query, options)
    .text()
    .catch((error: TwigError) => error.code);

test('the page has its examples', () => expect([recipes.length, differences.length]).not.toContain(0));

test.each(recipes)('%s', async (query, output) => {
  expect([await run(query), await run(query, { optimize: false })]).toEqual([output, output]);
});

test.each(differences)('%s gives %s, and %s in XPath 1.0', async (query, inXQuery, inXPath1) => {
  expect([await run(query), await run(query, { xpath1: true })]).toEqual([inXQuery, inXPath1]);
});
