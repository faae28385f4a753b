/** The page of measurements. Each section owns the text between its two markers. */
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { ROOT, SetupError } from '../settings.js';

export function replacePart(page: string, section: string, text: string): string {
  const [opening, closing] = [`<!-- bench:${section} -->`, `<!-- /bench:${section} -->`];
  const start = page.indexOf(opening);
  const end = page.indexOf(closing, start);
  if (start < 0 || end < 0) throw new SetupError(`The page needs the lines ${opening} and ${closing}.`);
  return `${page.slice(0, start)}${opening}\n\n${text}\n\n${page.slice(end)}`;
}

export async function writePart(file: string, section: string, text: string): Promise<void> {
  writeFileSync(file, await tidy(replacePart(readFileSync(file, 'utf8'), section, text)));
}

/** Aligns the tables, in the style of the other pages. */
export async function tidy(markdown: string): Promise<string> {
  return format(markdown, { ...(await resolveConfig(`${ROOT}/README.md`)), parser: 'markdown' });
}
