import { describe, expect, it } from 'vitest';
import { MAX_ATTRIBUTES, MAX_DEPTH, MAX_ENTITY_DEPTH, MAX_VALUE_BYTES } from '../../xml/limits.js';
import { parseDocumentSync } from '../../xml/parse.js';
import { FULL } from '../support/full.js';
import { inTrees, named, Recorder, whole } from './recorder.js';

const repeat = (count: number, make: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => make(i)).join('');
const nested = (depth: number) => '<a>'.repeat(depth) + '</a>'.repeat(depth);
const tower = (base: string, levels: number, width: number) =>
  `<!ENTITY e0 "${base}">${repeat(levels, (i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(width)}">`)}`;
const exceeded = (name: string) => ({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining(name) });

describe('limits', () => {
  it('takes the greatest depth, and refuses one more', async () => {
    const deepest = whole(nested(MAX_DEPTH));
    expect(deepest.events!.split(' ')).toHaveLength(2 * MAX_DEPTH);
    expect(await inTrees(named(nested(MAX_DEPTH)), { chunkSize: 7000 })).toEqual(deepest);
    expect(whole(nested(MAX_DEPTH + 1)).error).toMatchObject({ ...exceeded('depth'), column: 3 * MAX_DEPTH + 1 });
  });

  it('stops reading a stream that nests without end', async () => {
    function* endless() {
      for (;;) yield '<a>'.repeat(1000);
    }
    expect((await inTrees(named(endless()), {})).error).toMatchObject(exceeded('depth'));
  });

  it('takes the greatest number of attributes, and refuses one more', () => {
    const element = (count: number) => `<a${repeat(count, (i) => ` k${i}="&lt;"`)}/>`;
    expect(whole(element(MAX_ATTRIBUTES)).events!.split('@')).toHaveLength(MAX_ATTRIBUTES + 1);
    expect(whole(element(MAX_ATTRIBUTES + 1)).error).toMatchObject(exceeded('attributes'));
  });

  it.each([
    ['exponential text', tower('ha', 30, 10), '<a>&e30;</a>'],
    ['exponential nothing', tower('', 30, 10), '<a>&e30;</a>'],
    ['exponential markup', tower('<b/>', 30, 10), '<a>&e30;</a>'],
    ['exponential text in an attribute', tower('ha', 30, 10), '<a k="&e30;"/>'],
    ['exponential text in a default', `${tower('ha', 30, 10)}<!ATTLIST a k CDATA "&e30;">`, '<a/>'],
    ['quadratic text', tower('x'.repeat(50_000), 0, 0), `<a>${'&e0;'.repeat(50_000)}</a>`],
    ['a chain', tower('x', 5000, 1), '<a>&e5000;</a>'],
    [
      'exponential parameter entities',
      `<!ENTITY % p0 "<!--${'x'.repeat(99)}-->">${repeat(30, (i) => `<!ENTITY % p${i + 1} "${`&#37;p${i};`.repeat(10)}">`)}%p30;`,
      '<a/>',
    ],
  ])('refuses %s before it sends an event', async (_, subset, body) => {
    const input = named(`<!DOCTYPE a [${subset}]>${body}`);
    const recorder = new Recorder();
    expect(() => parseDocumentSync(input, recorder, { repair: true })).toThrow(
      expect.objectContaining(exceeded('expansion')),
    );
    expect(recorder.events).toEqual([]);
    expect((await inTrees(input, {})).error).toMatchObject(exceeded('expansion'));
  });

  it('counts attribute defaults as expansion', () => {
    const xml = `<!DOCTYPE a [<!ATTLIST b k CDATA "${'x'.repeat(50_000)}">]><a>${'<b/>'.repeat(50_000)}</a>`;
    expect(whole(xml).error).toMatchObject(exceeded('expansion'));
  });

  it('refuses quadratic defaults before they are 30 times the input', () => {
    const xml = `<!DOCTYPE a [<!ATTLIST b k CDATA "${'x'.repeat(50_000)}">]><a>${'<b/>'.repeat(500_000)}</a>`;
    const elements = (whole(xml).error!.column! - xml.indexOf('<b/>')) / 4;
    expect(elements * 50_000).toBeLessThan(30 * xml.length);
  });

  it('takes entities nested to the limit, and a bomb that is only mentioned', () => {
    const depth = MAX_ENTITY_DEPTH - 1;
    expect(whole(`<!DOCTYPE a [${tower('<b/>', depth, 1)}]><a>&e${depth};</a>`).events).toBe('<a> <b> </> </>');
    expect(whole(`<!DOCTYPE a [${tower('ha', 30, 10)}]><a><!--&e30;--></a>`).events).toBe('<a> <!--&e30;--> </>');
  });

  it('takes a million honest references', () => {
    const gloss = 'noun or participle';
    let length = 0;
    const handler = Object.assign(new Recorder(), { text: (value: string) => (length += value.length) });
    parseDocumentSync(
      named(`<!DOCTYPE a [<!ENTITY n "${gloss}">]><a>${`<b>${'&n;'.repeat(100)}</b>`.repeat(10_000)}</a>`),
      handler,
    );
    expect(length).toBe(gloss.length * 1_000_000);
  });

  it.runIf(FULL).each([1, Infinity])('refuses a value that is %d bytes too long', async (excess) => {
    function* document() {
      yield '<a>\n<b>x';
      const block = Buffer.alloc(MAX_VALUE_BYTES / 256, 'x');
      for (let i = 0; i < 255 + excess; i++) yield block;
      yield '</b></a>';
    }
    expect((await inTrees(named(document()), {})).error).toMatchObject({ ...exceeded('256 MB'), line: 2 });
  });
});
