import path from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { gunzipBlocks, gunzipWhole } from '../../xml/input/gzip.js';
import { transcodeWhole } from '../../xml/input/transcoder.js';
import { FULL } from '../support/full.js';
import { folderWith, inTrees, named, whole } from './recorder.js';

const declared = (label: string, text: string) => `<?xml version="1.0" encoding="${label}"?><a>${text}</a>`;
const bytewise = (bytes: Uint8Array) => named([...bytes].map((byte) => Uint8Array.of(byte)));
/** Past the bytes that are gathered to detect the encoding, so that decoders really get one byte at a time. */
const PADDING = ' '.repeat(4200);

describe('encodings', () => {
  it.each([
    ['UTF-8', 'utf8', true, 'é𐐷\ufffd'],
    ['UTF-16', 'utf16le', true, 'é𐐷\ufffd'],
    ['UTF-16', 'utf16be', true, 'é𐐷'],
    ['UTF-16', 'utf16le', false, 'é𐐷'],
    ['UTF-16', 'utf16be', false, 'é𐐷'],
    ['UTF-32', 'utf32le', true, 'é𐐷\ufffd'],
    ['iso-8859-1', 'latin1', false, 'é\x81'],
    ['windows-1252', 'cp1252', false, '€é'],
    ['KOI8-R', 'koi8-r', false, 'дуб'],
    ['Shift_JIS', 'shiftjis', false, '表示'],
    ['GB18030', 'gb18030', false, '树𐐷\ufffd'],
  ])('reads %s as %s, byte-order mark %s', async (label, encoding, addBOM, text) => {
    const bytes = iconv.encode(declared(label, PADDING + text), encoding, { addBOM });
    expect(whole(bytes)).toMatchObject({ events: `<a> "${PADDING}${text}" </>`, warnings: [] });
    expect(await inTrees(bytewise(bytes), {})).toEqual(whole(bytes));
  });

  it.each(['ISO-8859-1', 'ISO-8859-7', 'WINDOWS-1251', 'WINDOWS-1252', 'CP864', 'MACINTOSH', 'VISCII', 'US-ASCII'])(
    'reads every byte of %s as iconv-lite does, among runs of ASCII of any length',
    (encoding) => {
      const runs = Array.from(
        { length: 256 * 41 },
        (_, n) => `${String.fromCharCode(n % 256)}${'%\x02a'.repeat(n % 41)}`,
      );
      const bytes = Buffer.from(runs.join('').repeat(2), 'latin1');
      const sound = iconv.decode(bytes, encoding).split('\ufffd');
      const expected = sound.map((text) => Buffer.from(text).toString('latin1')).join('\xff');
      expect(transcodeWhole(bytes, encoding).toString('latin1') === expected).toBe(true);
    },
  );

  it.each([
    ['ISO-2022-JP', '\x1b$BF|K\\<<\x1b(B&amp;', '日本室&'],
    ['csISO2022JP', '\x1b$BF|\x1b(B', '日'],
    ['x-mac-cyrillic', '\xe4\xf3\xe1', 'дуб'],
    ['iso-8859-8-i', '\xf2\xf5', 'עץ'],
    ['x-cp1250', '\x9e', 'ž'],
  ])('reads %s, as browsers do', async (label, written, text) => {
    const bytes = Buffer.from(declared(label, PADDING + written), 'latin1');
    expect(whole(bytes)).toMatchObject({ events: `<a> "${PADDING}${text}" </>`, warnings: [] });
    expect(await inTrees(bytewise(bytes), {})).toEqual(whole(bytes));
  });

  it('reads UTF-16 with no declaration, and with a wrong one', () => {
    expect(whole(Buffer.from('<a>é</a>', 'utf16le')).events).toBe('<a> "é" </>');
    const resaved = Buffer.from(`\ufeff${declared('UTF-8', 'é')}`, 'utf16le');
    expect(whole(resaved)).toMatchObject({ events: '<a> "é" </>', warnings: [{}] });
  });

  it('lets the option overrule the declaration', () => {
    expect(whole(Buffer.from(declared('UTF-8', 'é'), 'latin1'), { encoding: 'latin1' }).events).toBe('<a> "é" </>');
    expect(whole(Buffer.from(declared('UTF-16', 'é')), { encoding: 'utf-8' }).events).toBe('<a> "é" </>');
  });

  it.each([
    ['Cyrillic with no declaration', iconv.encode('<a>\nдубрава</a>', 'koi8-r'), 2, 1],
    ['a lone surrogate in UTF-16', Buffer.from('\ufeff<a>\n\udc00</a>', 'utf16le'), 2, 1],
    ['a high byte in ISO-2022-JP', Buffer.from(declared('ISO-2022-JP', '\n\xe9'), 'latin1'), 2, 1],
    ['a hole in a code page', Buffer.from(declared('windows-1252', '\n\x81'), 'latin1'), 2, 1],
    ['a high byte in ASCII', Buffer.from(declared('US-ASCII', '\n\xe9'), 'latin1'), 2, 1],
    ['a broken pair in Shift_JIS', Buffer.from(declared('Shift_JIS', '\n\x81 '), 'latin1'), 2, 1],
    ['UTF-8 that declares UTF-16', Buffer.from(declared('UTF-16', '')), 1, 1],
    ['an unknown name', Buffer.from(declared('constructor', '')), 1, 1],
  ])('refuses %s', async (_, content, line, column) => {
    const outcome = whole(content, { repair: true });
    expect(outcome.error).toMatchObject({ code: 'XML_ENCODING', line, column });
    expect(outcome.error!.message).toContain('--encoding');
    expect(await inTrees(named(content), { repair: true, chunkSize: 1 })).toEqual(outcome);
  });

  it('takes a stream of strings as decoded, even if split in a pair', async () => {
    const units = declared('ISO-8859-1', 'é𐐷').split('');
    expect((await inTrees(named(units), {})).events).toBe('<a> "é𐐷" </>');
  });
});

describe('containers', () => {
  const xml = `<a>${Array.from({ length: 300 }, (_, i) => `<b>${i}</b>`).join('')}</a>`;
  const packed = gzipSync(xml);

  it('knows gzip by its content, in one member or several', async () => {
    const members = Buffer.concat([gzipSync(xml.slice(0, 99)), gzipSync(xml.slice(99))]);
    const file = { path: path.join(folderWith({ 'plain-name.xml': members }), 'plain-name.xml') };
    for (const outcome of [whole(file), await inTrees(file, {}), await inTrees(bytewise(packed), {})]) {
      expect(outcome).toEqual(whole(xml));
    }
  });

  it.each(['\n', '\r\n', ' \t\r\n\r\n\x1a'])('ignores %j after gzip', async (padding) => {
    const padded = Buffer.concat([packed, Buffer.from(padding)]);
    for (const options of [{}, { repair: true }]) {
      expect(whole(padded, options)).toEqual(whole(xml));
      expect(await inTrees(named(padded), options)).toEqual(whole(xml));
      expect(await inTrees(bytewise(padded), options)).toEqual(whole(xml));
    }
  });

  it('keeps all data before that white space for a slow reader', async () => {
    const long = Buffer.from('<a>text</a>'.repeat(60_000));
    const blocks = [];
    for await (const block of gunzipBlocks(Readable.from([gzipSync(long), Buffer.from('\r\n')]), {})) {
      blocks.push(block);
      await setTimeout(20);
    }
    expect(Buffer.concat(blocks).equals(long)).toBe(true);
  });

  it.skipIf(!FULL)('reads gzip whose own last byte is a line feed', async () => {
    const size = 0x0a000000;
    const large = gzipSync(Buffer.alloc(size), { level: 1 });
    for (const bytes of [large, Buffer.concat([large, Buffer.from('\n')])]) {
      let read = 0;
      for await (const block of gunzipBlocks(Readable.from([bytes]), {})) read += block.length;
      expect([read, gunzipWhole(bytes, {}).length]).toEqual([size, size]);
    }
  });

  it('does not take damage, a cut or other text for that white space', async () => {
    const damaged = Buffer.from(packed).fill(1, packed.length - 8);
    for (const start of [damaged, packed.subarray(0, -2), Buffer.concat([packed, Buffer.from('<b/>')])]) {
      const bytes = Buffer.concat([start, Buffer.from('\r\n')]);
      expect(whole(bytes).error).toMatchObject({ code: 'INPUT_UNREADABLE' });
      expect((await inTrees(named(bytes), {})).error).toMatchObject({ code: 'INPUT_UNREADABLE' });
    }
  });

  it('refuses gzip that is cut off, unless told to repair', async () => {
    const cut = packed.subarray(0, 400);
    expect(whole(cut).error!.message).toContain('--repair');
    expect(await inTrees(named(cut), {})).toEqual(whole(cut));
    expect(whole(cut, { repair: true })).toMatchObject({ repairs: [{ kind: 'truncated' }] });
    expect(await inTrees(named(cut), { repair: true })).toEqual(whole(cut, { repair: true }));
  });

  it('says why an input cannot be read', async () => {
    const folder = folderWith({});
    const damaged = Buffer.from(packed).fill(0, packed.length - 8);
    async function* failing() {
      yield packed.subarray(0, 20);
      throw new Error('connection lost');
    }
    for (const [input, cause] of [
      [{ path: path.join(folder, 'gone.xml') }, 'does not exist'],
      [{ path: folder }, 'folder'],
      [named(damaged), 'damaged'],
      [named(failing()), 'connection lost'],
      [named(Buffer.from('PK\x03\x04')), 'zip'],
    ] as const) {
      const { error } = await inTrees(input, {});
      expect(error).toMatchObject({ code: 'INPUT_UNREADABLE', message: expect.stringContaining(cause) });
    }
  });
});
