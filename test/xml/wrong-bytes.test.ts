/** Input whose bytes are not in the encoding that it claims. */
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { inTrees, named, whole, type Outcome } from './recorder.js';

/** Strings are UTF-8, and numbers are bytes. */
const bytesOf = (...parts: (string | number)[]) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : Buffer.of(part))));
const windows = (text: string) => iconv.encode(text, 'windows-1252');
const repairsOf = ({ repairs }: Outcome) => repairs!.map((r) => `${r.kind} ${r.count} at ${r.line}:${r.column}`);
const LATIN1 = '<?xml version="1.0" encoding="ISO-8859-1"?>\n';

/** The outcome, which must be the same in small trees and from a stream of small blocks. */
async function read(bytes: Buffer, repair: boolean, block = 1, chunkSize = 1): Promise<Outcome> {
  // Past the bytes that are gathered to detect the encoding.
  const padded = Buffer.from(bytes.toString('latin1').replace('<a>', `<a${' '.repeat(4200)}\n>`), 'latin1');
  const blocks = Array.from({ length: Math.ceil(padded.length / block) }, (_, i) =>
    padded.subarray(i * block, (i + 1) * block),
  );
  const outcome = whole(padded, { repair });
  expect(await inTrees(named(blocks), { repair, chunkSize })).toEqual(outcome);
  return outcome;
}

it('replaces stray bytes among good UTF-8, and does not advise another encoding', async () => {
  const bytes = bytesOf('<a>', 0x93, '<b k="', 0xe2, '">café € 🌳</b>\r\nx', 0xff, 'y</a>');
  const { error } = await read(bytes, false);
  expect(error).toMatchObject({
    code: 'XML_ENCODING',
    line: 2,
    column: 2,
    message: expect.stringContaining('--repair'),
  });
  expect(error!.message).not.toMatch(/1252|--encoding/);
  const outcome = await read(bytes, true);
  expect(outcome.events).toBe('<a> "\ufffd" <b> @k=\ufffd "café € 🌳" </> "\nx\ufffdy" </>');
  expect(repairsOf(outcome)).toEqual(['stray-byte 3 at 2:2']);
});

it('reads Windows-1252 that has no label, also where its bytes happen to be valid UTF-8', async () => {
  const bytes = windows('<a>„Fuß“<größe>CAFÉ” «\xa0été\xa0» 5 €</größe></a>');
  expect((await read(bytes, false)).error!.message).toContain('--encoding windows-1252');
  const outcome = await read(bytes, true);
  expect(outcome.events).toBe('<a> "„Fuß“" <größe> "CAFÉ” «\xa0été\xa0» 5 €" </> </>');
  expect(repairsOf(outcome)).toEqual(['windows-1252 16 at 2:2']);
});

it('keeps good UTF-8 that comes long after the first bad byte', async () => {
  const bytes = bytesOf('<a>', 0xe9, `<b>${'x'.repeat(1_100_000)}</b>café 日本 شجرة</a>`);
  expect((await read(bytes, false, 70_000, 1 << 20)).error!.message).not.toContain('--encoding');
  const outcome = await read(bytes, true, 70_000, 1 << 20);
  expect(outcome.events!.replace(/x+/, '')).toBe('<a> "é" <b> "" </> "café 日本 شجرة" </>');
});

it('replaces rather than guesses if UTF-8 is asked for, or a string has half a character', () => {
  expect(whole(windows('<a>thé</a>'), { repair: true, encoding: 'utf-8' }).events).toBe('<a> "th\ufffd" </>');
  expect(whole('<a>\ud800</a>').error).toMatchObject({ code: 'XML_ENCODING', column: 4 });
  expect(whole('<a>\ud800</a>', { repair: true }).events).toBe('<a> "\ufffd" </>');
});

it('warns of Windows-1252 that is labelled Latin-1, and repairs it', async () => {
  const bytes = windows(`${LATIN1}<a>é<b/>“hi” ©</a>`);
  expect(await read(bytes, false)).toMatchObject({
    events: '<a> "é" <b> </> "\x93hi\x94 ©" </>',
    warnings: [{ message: expect.stringContaining('--repair') }],
  });
  const outcome = await read(bytes, true);
  expect(outcome).toMatchObject({ events: '<a> "é" <b> </> "“hi” ©" </>', warnings: [] });
  expect(repairsOf(outcome)).toEqual(['windows-1252 2 at 3:7']);
  expect(whole(bytes, { encoding: 'latin1', repair: true })).toMatchObject({ warnings: [], repairs: [] });
});

it('does not take UTF-8 that is labelled Latin-1 for Windows-1252', async () => {
  for (const repair of [false, true]) {
    expect(await read(bytesOf(`${LATIN1}<a>“hi”</a>`), repair)).toMatchObject({
      warnings: [{ message: expect.stringContaining('--encoding utf-8') }],
      repairs: [],
    });
  }
});

it('finds the declared encoding after stray text', () => {
  const bytes = iconv.encode('Note: a -> b\n<?xml version="1.0" encoding="KOI8-R"?><a>дуб</a>', 'koi8-r');
  expect(whole(bytes, { repair: true })).toMatchObject({ events: '<a> "дуб" </>', warnings: [] });
});
