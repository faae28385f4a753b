import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { MAX_ATTRIBUTES, MAX_DEPTH } from '../../../xml/limits.js';
import { FULL } from '../../support/full.js';
import { named } from '../../xml/recorder.js';
import { seeded, type Random } from '../segments/model.js';
import { BothParsers } from './both-parsers.js';
import { DEFECTS, PARTLY_DECLINED, SAMPLES, SPLINTERS } from './samples.js';

const shared = path.resolve(import.meta.dirname, '../../../../shared');
const DOCUMENTS = [...Object.values(SAMPLES), PARTLY_DECLINED].map((text) => Buffer.from(text));

/** One to three edits: a splinter, any byte, or a run from the document itself, in the place of a few bytes or none. */
function mutate(document: Buffer, random: Random): Buffer {
  for (let edits = 1 + Math.max(0, random(5) - 2); edits > 0; edits--) {
    const [at, from] = [random(document.length + 1), random(document.length + 1)];
    const splinter = SPLINTERS[random(SPLINTERS.length)];
    const inserts = [splinter, splinter, splinter, Buffer.of(random(256)), document.subarray(from, from + random(30))];
    const insert = inserts[random(6)] ?? Buffer.alloc(0);
    const removed = [0, 0, 0, 1, 1, 2, 5, 20][random(8)];
    document = Buffer.concat([document.subarray(0, at), insert, document.subarray(at + removed)]);
  }
  return document;
}

describe('the fast path and sax give the same segments or the same error', () => {
  it.each(Object.entries(SAMPLES))('for %s, all of which the fast path takes', async (_, xml) => {
    const both = new BothParsers();
    for (const stripWhitespace of [false, true]) {
      for (const chunkSize of [undefined, 1, 7, 40]) await both.compare(named(xml), { stripWhitespace, chunkSize });
    }
    expect(both.tally).toEqual({ fast: 8, mixed: 0, sax: 0, refused: 0 });
  });

  it('for each kind of defect', async () => {
    const both = new BothParsers();
    for (const xml of DEFECTS) {
      for (const chunkSize of [undefined, 1]) {
        expect((await both.compare(named(xml), { chunkSize })).failures, xml).toHaveLength(1);
      }
    }
  });

  it('where they take turns within a segment', async () => {
    const [prolog, body] = PARTLY_DECLINED.split(/(?=<r xmlns)/);
    const plain = '<r><a k="v">text &t;</a></r>\n'.repeat(3000);
    const xml = `${prolog}<all><deep>${plain}</deep>${body}<deep>${plain}${plain}${body}</deep>${plain}</all>`;
    const { parsed, failures } = await new BothParsers().compare(named(xml), { chunkSize: 1 << 20 });
    expect(failures).toEqual([]);
    expect(parsed.sax).toBeGreaterThan(100_000);
    expect(parsed.fast).toBeGreaterThan(100_000);
    expect(parsed.fast + parsed.sax).toBe(xml.length);
  });

  it('where the budget for expansion runs out in a later piece', async () => {
    const xml = `<!DOCTYPE r [<!ENTITY e "${'x'.repeat(1000)}"><!ATTLIST a k CDATA "${'y'.repeat(300)}">]><r>`;
    const piece = `${'<a>&e;</a>'.repeat(1000)}${' '.repeat(52_000)}`;
    const dense = '<a>&e;</a>'.repeat(15_000);
    const both = new BothParsers();
    for (const pieces of [3, 4])
      await both.compare(named(`${xml}${piece.repeat(pieces)}${dense}</r>`), { chunkSize: 1 << 20 });
    expect(both.tally).toEqual({ fast: 0, mixed: 1, sax: 0, refused: 1 });
  });

  it('at the limits on depth and attributes, and one past them', async () => {
    const attributes = (count: number, name: string) =>
      Array.from({ length: count }, (_, n) => ` ${name}${n}="u"`).join('');
    const both = new BothParsers();
    for (const past of [0, 1]) {
      const [depth, count] = [MAX_DEPTH + past, MAX_ATTRIBUTES + past];
      for (const xml of [
        `${'<a>'.repeat(depth)}${'</a>'.repeat(depth)}`,
        `${'<a>'.repeat(depth - 1)}<a/>${'</a>'.repeat(depth - 1)}`,
        `<a${attributes(count, 'k')}/>`,
        `<a${attributes(count - 5, 'k')}${attributes(5, 'xmlns:p')}/>`,
        `<!DOCTYPE a [<!ATTLIST a z CDATA "1">]><a${attributes(count - 1, 'k')}/>`,
      ]) {
        for (const chunkSize of [undefined, 20_000]) await both.compare(named(xml), { chunkSize });
      }
      expect(both.tally).toEqual({ fast: 10, mixed: 0, sax: 0, refused: 10 * past });
    }
  });

  it('for input that is cut off at any byte, or cut into trees at any size', async () => {
    const both = new BothParsers();
    for (const document of DOCUMENTS) {
      for (let length = 0; length <= document.length; length++) {
        const input = named(document.subarray(0, length));
        for (const repair of [false, true]) await both.compare(input, { repair });
        await both.compare(input, { repair: true, chunkSize: 30 });
        await both.compare(named(document), { chunkSize: length + 1 });
      }
    }
    expect(Math.min(...Object.values(both.tally))).toBeGreaterThan(100);
  });

  it('for each character in a name, at the ends of the ranges that XML allows', async () => {
    const edges = [0xb7, 0xc0, 0xd7, 0xf7, 0x300, 0x370, 0x37e, 0x2000, 0x200c, 0x203f, 0x2070, 0x2190, 0x2c00, 0x2ff0];
    edges.push(0x3000, 0xd7fd, 0xe002, 0xf900, 0xfdd0, 0xfdf0, 0xfffe, 0xf0000);
    const codes = [...Array(128).keys(), ...edges.flatMap((code) => [-2, -1, 0, 1, 2].map((step) => code + step))];
    const both = new BothParsers();
    for (const character of codes.map((code) => String.fromCodePoint(code))) {
      for (const name of [character, `a${character}`, `p:${character}`]) {
        for (const xml of [`<${name} xmlns:p="u"/>`, `<a xmlns:p="u" ${name}=""/>`, `<a><?${name} ?></a>`]) {
          await both.compare(named(xml));
        }
      }
    }
    expect(both.tally).toMatchObject({ mixed: 0, sax: 0 });
    expect(Math.min(both.tally.fast, both.tally.refused)).toBeGreaterThan(500);
  });

  it('for seeded mutations, alone and in batches', async () => {
    const runs = Number(process.env.TWIGDB_CASES ?? (FULL ? 1_000_000 : 10_000));
    const random = seeded(Number(process.env.TWIGDB_SEED ?? 13));
    const both = new BothParsers();
    const batch = [];
    for (let run = 0; run < runs; run++) {
      const input = named(mutate(DOCUMENTS[random(DOCUMENTS.length)], random));
      const options = { repair: random(4) === 0, stripWhitespace: random(3) === 0 };
      await both.compare(input, { ...options, chunkSize: random(5) === 0 ? 1 + random(120) : undefined });
      if (random(10) > 0 || batch.push(input) < 20) continue;
      both.run({ kind: 'batch', names: batch.map((_, index) => `${index}`), inputs: batch.splice(0) }, options);
    }
    expect(both.tally.fast).toBeGreaterThan(runs / 10);
    expect(Math.min(...Object.values(both.tally))).toBeGreaterThan(runs / 500);
    if (runs > 10_000) console.log(both.tally);
  }, 3600_000);
});

describe.skipIf(!existsSync(shared))('the fast path and sax agree on shared files (needs ../shared)', () => {
  it('of the W3C conformance suite', async () => {
    const suite = path.join(shared, 'suites/xmlconf');
    const rows = readFileSync(path.join(suite, 'index.tsv'), 'utf8').split('\n');
    const cases = rows.map((row) => row.split('\t')).filter(([, verdict]) => /^(accept|reject)$/.test(verdict));
    const both = new BothParsers();
    for (const [id, , , file] of cases) {
      const input = { path: path.join(suite, file) };
      await both.compare(input, { entityRoot: suite });
      await both.compare(input, { entityRoot: suite, repair: true, chunkSize: id.startsWith('pr-xml') ? 5000 : 20 });
    }
    expect(both.tally.fast).toBeGreaterThan(1400);
  });

  it('of real documents', async () => {
    const names = readdirSync(path.join(shared, 'data'), { recursive: true, encoding: 'utf8' });
    const files = names.filter((name) => /\.xml(\.gz)?$/.test(name)).map((name) => path.join(shared, 'data', name));
    const all = [...files, '/usr/share/edict/kanjidic2.xml.gz'].filter(existsSync);
    const chosen = FULL ? all : all.filter((file) => /dblp|hamlet|faust-eine/.test(file));
    const both = new BothParsers();
    for (const file of chosen) {
      await both.compare({ path: file }, { chunkSize: 2 << 20 });
      if (!file.endsWith('.gz')) await both.compare({ path: file }, { stripWhitespace: true });
    }
    expect(both.tally.fast).toBeGreaterThanOrEqual(chosen.length);
    expect(both.tally).toMatchObject({ mixed: 0, sax: 0, refused: 0 });
  });
});
