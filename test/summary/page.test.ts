import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { renderSummary } from '../../summary/render.js';
import { summarize } from './summarize.js';

const CHROMIUM = process.env.CHROMIUM ?? '/usr/bin/chromium';
const MARKUP = '</script><img src=x><!--';

test('the page folds, searches and zooms, and shows stored text as text', async ({ skip }) => {
  skip(!existsSync(CHROMIUM), `There is no browser at ${CHROMIUM}.`);
  const many = Array.from({ length: 150 }, (_, i) => `<e${i}/>`).join('');
  const { summary, sample } = summarize(
    `<r><note>${MARKUP.replaceAll('<', '&lt;')}</note><a><b>${many}<goal/></b></a></r>`,
  );
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => faults.push(request.url()));
  await page.setContent(String(await renderSummary(summary, { format: 'html', sample, title: MARKUP })));
  const names = () => page.locator('.name').allTextContents();

  await expect.poll(names).toEqual(['documents', 'r', 'note', 'a', 'b']);
  expect(await page.locator('.sample').textContent()).toBe(MARKUP);
  expect(await page.title()).toBe(MARKUP);

  await page.getByText('a', { exact: true }).click();
  expect(await names()).toEqual(['documents', 'r', 'note', 'a']);

  await page.getByLabel('Search').fill('b/GOA');
  expect(await page.locator('.current .name').textContent()).toBe('goal');
  expect(await page.locator('#detail').textContent()).toBe('/r/a/b/goal: 1 node');
  expect(await page.locator('.folded').allTextContents()).toEqual(['50 more']);

  const width = async () => Number(await page.locator('svg').getAttribute('width'));
  const before = await width();
  await page.getByLabel('Zoom in').click();
  expect(await width()).toBeCloseTo(1.25 * before);
  expect(faults).toEqual([]);
});
