/** The page in a real browser: Chromium on the PATH, or the one that `CHROMIUM` names. */
import { existsSync } from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { ENDLESS } from '../support/command.js';
import { MARKUP, served } from './served.js';

const onPath = (process.env.PATH ?? '').split(path.delimiter).map((folder) => path.join(folder, 'chromium'));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
const server = served();
let browser: Browser | undefined;

beforeAll(async () => {
  if (executablePath) browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
});
afterAll(() => browser?.close());
beforeEach(({ skip }) => skip(!browser, 'Chromium is not installed'));

async function openPage(width = 1280): Promise<Page> {
  const page = await browser!.newPage({ viewport: { width, height: 800 } });
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url().startsWith(server.url) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(server.url);
  await page.locator('.branch').first().waitFor();
  return page;
}

async function run(page: Page, query: string): Promise<void> {
  await page.getByLabel('Query', { exact: true }).fill(query);
  await page.keyboard.press('Control+Enter');
}

const shown = (page: Page, selector: string) =>
  expect.poll(() => page.locator(selector).allTextContents(), { timeout: 30_000 });

test('a click on a path queries it, and the plan and downloads follow', async () => {
  const page = await openPage();
  await page.getByTitle('/*:recipe/*:title', { exact: true }).click();
  await shown(page, '.item pre').toContain('<title xmlns="urn:example:recipes">Lemon tart</title>');
  const download = async (name: string) => {
    const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('link', { name }).click()]);
    return text(await file.createReadStream());
  };
  expect(JSON.parse(await download('JSON'))).toEqual(['Pan flatbread', 'Lemon tart', 'Red lentil soup']);
  expect(await download('CSV')).toBe('title\r\nPan flatbread\r\nLemon tart\r\nRed lentil soup\r\n');
  await page.getByRole('tab', { name: 'Plan' }).click();
  await shown(page, '.plan').toEqual([expect.stringContaining('Rewrites')]);
});

test('the editor completes steps', async () => {
  const page = await openPage();
  await page.getByLabel('Query', { exact: true }).pressSequentially('//mission/ag');
  await shown(page, '.cm-completionLabel').toEqual(['agency']);
  await page.locator('.cm-completionLabel').click();
  await shown(page, '.cm-content').toEqual(['//mission/agency']);
});

test('results are paged, a query can be stopped, and errors and hints are shown', async () => {
  const page = await openPage();
  await run(page, '1 to 52');
  await page.getByRole('button', { name: 'Next' }).click();
  await shown(page, '.item pre').toEqual(['51', '52']);
  await run(page, ENDLESS);
  await page.getByRole('button', { name: 'Stop' }).click();
  await shown(page, '#status').toEqual(['Stopped']);
  await run(page, '1 + )');
  await shown(page, '.error').toEqual([expect.stringMatching(/XPST0003[^]*\^/)]);
  await run(page, '//planet[1]/nme');
  await page.getByRole('button', { name: '//planet[1]/name' }).click();
  await shown(page, '.item pre').toEqual(['<name>Mercury</name>']);
});

test('stored text is never rendered as markup', async () => {
  const page = await openPage();
  await run(page, 'string(/markup), /markup');
  await shown(page, '.item pre').toEqual([MARKUP, expect.stringContaining('<img src="x"')]);
  expect(await page.locator('#output img, #output script').count()).toBe(0);
  expect(await page.title()).toBe('samples.twig · twigdb');
});

test('on a narrow screen nothing sticks out', async () => {
  const page = await openPage(375);
  await run(page, '//mission');
  await page.locator('.item').first().waitFor();
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
});
