import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cutDocument } from '../../xml/cut-document.js';
import type { DocumentInput } from '../../xml/options.js';
import { FULL } from '../support/full.js';
import { inTrees, named, whole } from './recorder.js';

const PROLOG = `<?xml version="1.0" encoding="UTF-8" standalone='no'?>\r
<!-- <head> -->
<!DOCTYPE r SYSTEM "r>.dtd" [
<!ELEMENT r (a|(b,c?)+)*><!ELEMENT a (#PCDATA|b)*><!NOTATION n PUBLIC "n">
<!ENTITY % p "<!ENTITY t 'té&#38;#38;#10;'>">%p;<?in ]> ?>
<!ENTITY m "<b k='>'>&t;</b>]>"><!-- don't ]> -->
<!ATTLIST a xmlns:d CDATA "urn:d" id ID #IMPLIED y (u|v) #FIXED 'u'>
]>
`;
const BODY = `<r xmlns="urn:r" xmlns:p='urn:p' k="/>">\r
  <a id=" i "><!-- <x> </a> --><d:e/>é🌳&m;<![CDATA[</a><y>]]]>&t;<?pi <z>?></a>
  <p:𐐷 xml:space="preserve"> <b xmlns=""> <c k='"&t;'/> </b ><!----></p:𐐷>\r
</r>
<!-- end -->`;
const SAMPLE = PROLOG + BODY;

function inBlocks(bytes: Buffer, size: number) {
  return named(
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size)),
  );
}

async function treesOf(input: DocumentInput, chunkSize: number) {
  const trees = [];
  for await (const tree of cutDocument(input, { chunkSize }))
    trees.push({ ...tree, consumed: 0, bytes: String(tree.bytes) });
  return trees;
}

describe('partial trees', () => {
  it('give the events of the whole, at every chunk size', async () => {
    for (const stripWhitespace of [false, true]) {
      const expected = whole(SAMPLE, { stripWhitespace });
      expect(expected.events).toContain('<{urn:d}d:e> </> "é🌳" <{urn:r}b> @k=> "té\n" </> "]></a><y>]té\n"');
      for (let chunkSize = 1; chunkSize < SAMPLE.length; chunkSize += 3) {
        expect(await inTrees(named(SAMPLE), { stripWhitespace, chunkSize })).toEqual(expected);
      }
    }
  });

  it('start with their open nodes', async () => {
    const trees = await treesOf(named('<a k="1"><b>x</b><c/></a>'), 1);
    expect(trees.map(({ bytes, depth, first, last }) => [bytes, depth, first, last])).toEqual([
      ['<a k="1">', 0, true, false],
      ['<a k="1"><b>x', 1, false, false],
      ['<a k="1"><b></b>', 2, false, false],
      ['<a k="1"><c/>', 1, false, false],
      ['<a k="1"></a>', 1, false, true],
    ]);
  });

  it('are the same however the stream was split', async () => {
    const bytes = Buffer.from(`${PROLOG}<all>${BODY.repeat(60)}${'long text '.repeat(2000)}</all>`);
    const expected = await treesOf(named(bytes), 900);
    expect(expected.length).toBeGreaterThan(10);
    for (const size of [1, 2, 3, 7, 1000, 4097]) expect(await treesOf(inBlocks(bytes, size), 900)).toEqual(expected);
  });

  it.each([
    ['many lines', BODY, 9 + 4 * 2000],
    ['one line', BODY.replace(/[\r\n]/g, ''), 9],
  ])('place an error far into %s, with several pieces to a tree', async (_, record, line) => {
    const good = `${PROLOG}<all>${record.repeat(2000)}`;
    const options = { chunkSize: 150_000 };
    expect((await treesOf(named(`${good}</all>`), 150_000))[0].pieces.length).toBeGreaterThan(1);
    expect(await inTrees(named(`${good}</all>`), options)).toEqual(whole(`${good}</all>`));
    const bad = `${good}<x></y>${record}</all>`;
    const outcome = await inTrees(named(bad), options);
    expect(outcome.error).toMatchObject({ line, column: [...good.split('\n').at(-1)!].length + 4 });
    expect(outcome).toEqual(whole(bad));
  });

  it('fill spare buffers again', async () => {
    const spares = [new ArrayBuffer(1 << 20)];
    const [spare] = spares;
    for await (const tree of cutDocument(named(SAMPLE), { chunkSize: 50 }, spares)) {
      expect(tree.bytes.buffer).toBe(spare);
      spares.push(tree.bytes.buffer);
    }
  });
});

describe('the fuzzer', () => {
  const SPLINTERS = [
    ...'<>&;%"\'[]()|,/=?!-# \n\r\0:xé𐐷',
    ...['<!--', '-->', '<![CDATA[', ']]>', '<?', '?>', '<a>', '</a>', '</r>', '<r/>', '&m;', '&t;', '%p;', '&#xD83C;'],
    ...[
      '<!DOCTYPE r [',
      '<!ENTITY ',
      '<?xml version="1.0"?>',
      '&nbsp;',
      ']>',
      'xmlns:p=""',
      '<![INCLUDE[',
      '--',
      '<u:a u:k=""/>',
    ],
  ].map((text) => Buffer.from(text));
  const mutation = fc.record({
    at: fc.noBias(fc.nat(Buffer.byteLength(SAMPLE))),
    remove: fc.constantFrom(0, 0, 1, 1, 2, 5, 30, 1000),
    insert: fc.constantFrom(Buffer.alloc(0), Buffer.of(0xe9), Buffer.of(0x93), ...SPLINTERS),
  });
  const options = fc.record({
    repair: fc.boolean(),
    stripWhitespace: fc.boolean(),
    chunkSize: fc.constantFrom(1, 9, 60),
  });

  it('gets a result or a TwigError from any input, and the same from its partial trees', async () => {
    const property = fc.asyncProperty(
      fc.array(mutation, { minLength: 1, maxLength: 3 }),
      options,
      async (edits, flags) => {
        const bytes = edits.reduce(
          (text, { at, remove, insert }) => Buffer.concat([text.subarray(0, at), insert, text.subarray(at + remove)]),
          Buffer.from(SAMPLE),
        );
        const expected = whole(bytes, flags);
        expect(await inTrees(named(bytes), flags), JSON.stringify(String(bytes))).toEqual(expected);
        // eslint-disable-next-line no-control-regex
        expect(expected.events ?? '').not.toMatch(/[\0-\x08]/);
      },
    );
    await fc.assert(property, { seed: 20, numRuns: FULL ? 100_000 : 2500 });
  }, 900_000);
});
