/** The page in a real browser: Chromium on the PATH, or the one that `CHROMIUM` names. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { ENDLESS, twigdb } from '../support/command.js';
import { MARKUP, served } from './served.js';

const onPath = (process.env.PATH ?? '').split(path.delimiter).map((folder) => path.join(folder, 'chromium'));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
const server = served();
const large = served([], async (folder) => {
  // Required, since the test runner would first transform all that is imported.
  const { open } = createRequire(import.meta.url)('../../dist/index.js') as typeof import('../../index.js');
  const db = await open(path.join(folder, 'samples.twig'));
  const fields = Array.from({ length: 20_000 }, (_, at) => `<f${at}/>`).join('');
  const days = Array.from(
    { length: 48 },
    (_, at) => `<day>${new Date(at * 86_400_000).toISOString().slice(0, 10)}</day>`,
  );
  const orders = Array.from({ length: 100_000 }, (_, at) => ({
    name: `order ${at}.xml`,
    content: `<order>${at}</order>`,
  }));
  await db.load([...orders, { name: '<b>wide</b>', content: `<wide>${fields}${days.join('')}</wide>` }]);
  await db.close();
});
let browser: Browser | undefined;

beforeAll(async () => {
  if (executablePath) browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
});
afterAll(() => browser?.close());
beforeEach(({ skip }) => skip(!browser, 'Chromium is not installed'));

/** One tab serves all tests, since starting one costs more than most of them. */
let tab: Page | undefined;

async function openPage({ width = 1280, url = server.url } = {}): Promise<Page> {
  const page = (tab ??= await browser!.newPage());
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url().startsWith(new URL(url).origin) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.removeAllListeners();

    expect(faults).toEqual([]);
  });
  await page.setViewportSize({ width, height: 800 });
  // A change of the hash alone would not load the page anew.
  if (url.includes('#')) await page.goto('about:blank');
  await page.goto(url);
  await page.locator('.branch').first().waitFor();
  return page;
}

async function run(page: Page, query: string): Promise<void> {
  await page.getByLabel('Query', { exact: true }).fill(query);
  await page.keyboard.press('Control+Enter');
}

const shown = (page: Page, selector: string) =>
  expect.poll(() => page.locator(selector).allTextContents(), { timeout: 30_000, interval: 100 });

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).first().click();
const showTab = (page: Page, name: string) => page.getByRole('tab', { name }).click();
const status = (page: Page, pattern: RegExp) => shown(page, '#status').toEqual([expect.stringMatching(pattern)]);
const titles = (page: Page, selector: string) =>
  expect.poll(() => page.locator(selector).evaluateAll((all) => all.map((each) => each.getAttribute('title'))), {
    timeout: 30_000,
    interval: 100,
  });

test('a click on a path queries it, and the downloads follow', async () => {
  const page = await openPage();
  await page.getByTitle('/*:recipe/*:title', { exact: true }).click();
  await shown(page, '.item pre').toContain('<title xmlns="urn:example:recipes">Lemon tart</title>');
  const download = async (name: string) => {
    const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('link', { name }).click()]);
    return buffer(await file.createReadStream());
  };
  expect(JSON.parse(String(await download('JSON')))).toEqual(['Pan flatbread', 'Lemon tart', 'Red lentil soup']);
  expect(String(await download('CSV'))).toBe('title\r\nPan flatbread\r\nLemon tart\r\nRed lentil soup\r\n');
  await twigdb(server.folder, ['table', 'samples.twig', '/*:recipe/*:title', '-o', 'titles.parquet']);
  expect(await download('Parquet')).toEqual(readFileSync(path.join(server.folder, 'titles.parquet')));
});

test('XML is indented and folds, mixed content stays whole, and a long item goes on at a click', async () => {
  const page = await openPage();
  await run(page, '/prose/part');
  const prose = '  <p>one\n      two <b>bold</b> <i>and</i></p>';
  await shown(page, '.line').toEqual(['<part>', prose, '  <!--a > b-->', '</part>']);
  expect(await page.locator('.line').nth(1).innerText()).toContain('one two');
  await press(page, 'Show line breaks');
  expect(await page.locator('.line').nth(1).innerText()).toBe(prose);
  await press(page, 'Content of part');
  await shown(page, '.line:visible').toEqual(['<part>']);
  await press(page, 'Content of part');
  await shown(page, '.line:visible').toHaveLength(4);

  await run(page, '<a>{(1 to 100) ! <b c="{1 to 30}"/>}</a>');
  await press(page, 'Show more of this item');
  await shown(page, '.line').toHaveLength(102);
  await press(page, 'Fold all');
  await shown(page, '.line:visible').toEqual(['<a>']);
});

test('each hit has its document and path, which leads to it alone', async () => {
  const page = await openPage();
  await run(page, '//moon[name = "Deimos"]/name, 1');
  await shown(page, '.where > *').toEqual(['planets.xml', '/system[1]/planet[4]/moon[2]/name[1]']);
  await page.locator('.where button').click();
  await shown(page, '.item pre').toEqual(['<name>Deimos</name>']);
  await shown(page, '#document').toEqual(['planets.xml']);
});

test('the table sorts the whole result, numbers as numbers', async () => {
  const page = await openPage();
  const range = (from: number, length: number, step = 1) => Array.from({ length }, (_, at) => String(from + at * step));
  await showTab(page, 'Table');
  await run(page, '//score');
  await shown(page, 'th').toEqual(['', 'n', 'points', 'Document', 'Path']);
  await shown(page, 'tbody tr:nth-child(2) td').toEqual(['2', '2', '8', 'scores.xml', '/scores[1]/score[2]']);
  await press(page, 'points');
  await shown(page, 'td:nth-child(3)').toEqual(range(1, 50));
  await press(page, 'Next');
  await shown(page, 'td:nth-child(3)').toEqual(range(51, 50));
  await status(page, /^51–100 of 120 items · all sorted by points ↑/);
  await press(page, 'points');
  await shown(page, 'td:nth-child(3)').toEqual(range(120, 50, -1));
  await press(page, 'points');
  await shown(page, 'td:nth-child(2)').toEqual(range(1, 50));
});

test('the total comes after the first page, and does not hold it up', async () => {
  const page = await openPage();
  await run(page, '1 to 1234');
  await status(page, /^1–50 of 1,234 items/);
  await run(page, `1 to 1000, ${ENDLESS}`);
  await status(page, /^1–50, counting/);
  await press(page, 'Stop');
  await status(page, /^Stopped/);
  await shown(page, '.item').toHaveLength(50);
});

test('the picker finds one of 100,000 documents', async () => {
  const page = await openPage({ url: large.url });
  await run(page, 'count(/*)');
  await shown(page, '.item pre').toEqual(['100001']);
  await page.locator('#document').click();
  await shown(page, '#documents .note').toEqual([expect.stringContaining('99,951 more')]);
  await page.getByLabel('Find a document').fill('R 99999');
  await page.keyboard.press('Enter');
  await shown(page, '.item pre').toEqual(['1']);
  await run(page, '/*');
  await shown(page, '.item pre').toEqual(['<order>99999</order>']);
  expect(await page.locator('#csv').getAttribute('href')).toContain('document=order+99999.xml');
  await page.locator('#document').click();
  await page.getByLabel('Find a document').fill('wide');
  await shown(page, '#documents button').toEqual(['<b>wide</b>']);
});

test('a search finds one of 20,000 paths, and the tree shows a wide level in parts', async () => {
  const page = await openPage({ url: large.url });
  await page.getByLabel('Children of wide').click();
  await press(page, 'Show more (19,801 left)');
  await shown(page, '#tree .path').toHaveLength(402);
  await page.getByLabel('Find a path').fill('F1');
  await shown(page, '#found .note').toEqual([expect.stringContaining('11,111 paths')]);
  await page.getByLabel('Find a path').fill('wide/f19999');
  await shown(page, '#found .path').toEqual(['f19999']);
  await page.locator('#found .path').click();
  await shown(page, '.item pre').toEqual(['<f19999/>']);
  await page.getByLabel('Find a path').fill('day');
  await page.getByTitle('/wide/day').click();
  await titles(page, '.bin:last-child').toEqual(['1970-02-16 to under 1970-02-18: 2 values']);
  await showTab(page, 'Diagram');
  expect(decodeURIComponent((await page.locator('img.diagram').getAttribute('src'))!)).toContain(
    'the tree has them all',
  );
});

test('a path has statistics, with a histogram of numbers or bars for the commonest values', async () => {
  const page = await openPage();
  const choose = async (query: string) => {
    await page.getByLabel('Find a path').fill(query);
    await page.locator('#found').getByTitle(query, { exact: true }).click();
  };
  await choose('/scores/score/points');
  await shown(page, '#about dd').toEqual(['120, one in each parent', 'integer, 120 distinct', '1', '120']);
  await titles(page, '.bin:nth-child(-n+2), .bin:last-child').toEqual([
    '0 to under 5: 4 values',
    '5 to under 10: 5 values',
    '120 to under 125: 1 value',
  ]);
  await choose('/system/planet/@type');
  await shown(page, '.common').toContain('terrestrial4');
  await choose('/markup/note');
  await shown(page, '.common .cut').toEqual([MARKUP]);
});

test("the plan has rows and times, and the diagram marks the query's paths", async () => {
  const page = await openPage();
  await run(page, '//moon');
  await showTab(page, 'Plan');
  await shown(page, '.plan tbody tr:first-child .numeric').toEqual(['16', expect.stringMatching(/^[\d.]+ m?s$/)]);
  await shown(page, '.plan').toEqual([expect.stringContaining('Rewrites')]);
  await showTab(page, 'Diagram');
  const image = page.locator('img.diagram');
  expect(decodeURIComponent((await image.getAttribute('src'))!)).toMatch(/>moon<\/tspan><tspan[^>]*>\[1\]/);
  await expect.poll(() => image.evaluate((each: { naturalWidth: number }) => each.naturalWidth)).toBeGreaterThan(300);
});

test('Back, Forward, a reload and the history bring queries back, and a link waits for Run', async () => {
  const page = await openPage({ url: `${server.url}#${encodeURIComponent('1 + 2')}` });
  await shown(page, '.cm-content').toEqual(['1 + 2']);
  await shown(page, '#output').toEqual([expect.stringContaining('Press Run')]);
  await run(page, '1 to 51');
  await press(page, 'Next');
  await shown(page, '.item pre').toEqual(['51']);
  await run(page, '"a&amp;b=#c+%"');
  await shown(page, '.item pre').toEqual(['a&b=#c+%']);
  await page.goBack();
  await shown(page, '.cm-content, .item pre').toEqual(['1 to 51', '51']);
  await page.goForward();
  await page.reload();
  await shown(page, '.item pre').toEqual(['a&b=#c+%']);
  await page.locator('.branch').first().waitFor();
  await showTab(page, 'History');
  await shown(page, '.earlier:nth-child(-n+2) code').toEqual(['"a&amp;b=#c+%"', '1 to 51']);
  await page.locator('.earlier').nth(1).click();
  await status(page, /^1–50 of 51 items/);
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

test("hints name the page's controls, and correct habits from other tools", async () => {
  const page = await openPage();
  await run(page, 'count(//recipe)');
  await shown(page, '.hint p').toEqual([expect.stringContaining('The checkbox "Ignore namespaces"')]);
  await page.getByLabel('Ignore namespaces').check();
  await shown(page, '.item pre, .hint').toEqual(['3']);
  await run(page, 'for $s in //score[@n == (1, 2, 3)] order by $s/points return string($s/points)');
  await page.locator('.error + .hint .suggestion').click();
  await shown(page, '.item pre').toEqual(['1', '15', '8']);
  await page.locator('.suggestion').click();
  await shown(page, '.item pre').toEqual(['1', '8', '15']);
});

test('stored text is never rendered as markup', async () => {
  const page = await openPage();
  await run(page, 'string(/markup/note), /markup');
  await shown(page, '.item pre').toEqual([MARKUP, expect.stringContaining('<img src="x"')]);
  await showTab(page, 'Table');
  await shown(page, 'td').toContain(MARKUP);
  expect(await page.locator('#output img, #output script').count()).toBe(0);
  expect(await page.title()).toBe('samples.twig · twigdb');
});

test('on a narrow screen nothing sticks out, and a long name leaves room for its count', async () => {
  const page = await openPage({ width: 375 });
  await run(page, '//mission');
  for (const [name, selector] of Object.entries({ XML: '.item', Table: '.grid', Plan: '.plan', History: '.earlier' })) {
    await showTab(page, name);
    await page.locator(selector).first().waitFor();
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
  }
  if (!(await page.getByText('longlong').isVisible())) await page.getByLabel('Children of prose').click();
  const count = (await page.locator('.branch', { hasText: 'longlong' }).locator('.count').boundingBox())!;
  expect(count.x + count.width).toBeLessThan(375);
});
