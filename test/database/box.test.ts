import { expect, test } from 'vitest';
import { widthOf } from '../../basics/text-width.js';
import { open, type TableOutputOptions } from '../../index.js';

async function box(rows: string, options: TableOutputOptions = {}): Promise<string[]> {
  const db = await open();
  const text = await db
    .table(rows)
    .text({ format: 'box', ...options })
    .finally(() => db.close());
  return text.split('\n').slice(0, -1);
}

test('without a width nothing is cut, and each row is one harmless line', async () => {
  expect(await box('<r n="-1.5"><t>=a&#10;   b&#9;&#x202E;</t><t>c</t></r>, <r n="200"/>')).toEqual([
    '┌──────┬────────────────┐',
    '│ n    │ t              │',
    '├──────┼────────────────┤',
    '│ -1.5 │ =a↵b\\t\\u202e|c │',
    '│  200 │                │',
    '└──────┴────────────────┘',
  ]);
  expect(await box('()')).toEqual([]);
});

test.each([10, 17, 24, 31, 60])('a box of wide characters and emoji is aligned within %i columns', async (width) => {
  const lines = await box('<r a="日本語のとても長い文字列です" b="👨‍👩‍👧🇯🇵❤️ée\u0301👍🏽 and more text" c="123456789"/>', {
    width,
  });
  const widths = new Set(lines.filter((line) => /^[┌│├└]/.test(line)).map(widthOf));
  expect([...widths]).toEqual([width]);
});

test('columns that do not fit are named, and names break after a slash', async () => {
  expect(
    await box('<r><address><city>Rome</city></address><id>1234567890123456</id><z>1</z></r>', { width: 31 }),
  ).toEqual([
    '┌──────────┬──────────────────┐',
    '│ address/ │ id               │',
    '│ city     │                  │',
    '├──────────┼──────────────────┤',
    '│ Rome     │ 1234567890123456 │',
    '└──────────┴──────────────────┘',
    '1 more column: z',
  ]);
});

test('a late wide number is not cut', async () => {
  const rows = '1 to 5000, 123456789';
  expect(new Set((await box(rows)).map(widthOf))).toEqual(new Set([13]));
  expect((await box(rows, { width: 80 })).at(-2)).toBe('│ 123456789 │');
});
