import { describe, expect, test } from 'vitest';
import { completeStep } from '../../summary/guidance/complete.js';
import { diagnoseEmpty } from '../../summary/guidance/diagnose.js';
import type { Summary } from '../../summary/summary.js';
import type { ParseOptions } from '../../xquery/syntax/module.js';
import { parseQuery } from '../../xquery/syntax/parse-query.js';
import { summarize } from './summarize.js';

const shop = summarize(
  `<shop><staff><person id="1"><name>A</name><Address><city>B</city></Address></person><person id="2"><name>C</name></person></staff>` +
    `<stock><item code="x"><name>D</name><price>1</price></item></stock></shop>`,
).summary;
const feed = summarize(
  '<feed xmlns="urn:feed" xmlns:m="urn:media"><entry lang="en"><title>T</title><m:image m:size="1"/><x:extra xmlns:x="urn:x"/></entry></feed>',
).summary;

const diagnose = (summary: Summary, query: string, options: ParseOptions = {}) =>
  diagnoseEmpty(summary, query, parseQuery(query, options));

describe('an empty result', () => {
  test.each([
    ['//persn/name', '//person/name', 'The step persn finds nothing anywhere. Did you mean person?'],
    ['//itme', '//item', 'Did you mean item?'],
    ['/SHOP/Staff/person/address', '/shop/staff/person/Address', 'at the root. Letter case counts: the data has shop.'],
    ['//person/id', '//person/@id', 'directly under /shop/staff/person. id is an attribute there.'],
    ['//person[@name = "A"]', '//person[name = "A"]', 'name is an element there.'],
    ['//code', '//@code', 'code is an attribute'],
    ['/shop/person', '/shop//person', 'deeper, as at /shop/staff/person'],
    ['/shop/ person', '/shop//person', 'deeper'],
    ['/person', '//person', 'deeper'],
    ['person/name', './/person/name', 'deeper'],
    ['//person[city]', '//person[.//city]', 'deeper'],
    ['/shop/@id', '/shop//@id', 'deeper'],
    ['//name/text', '//name/text()', 'text()'],
    ['//city/ancestor::persn', '//city/ancestor::person', 'from /shop/staff/person/Address/city'],
    ['//name/following-sibling::prize', '//name/following-sibling::price', 'and 1 other path'],
    [
      'for $p in //person let $a := $p/Address where $a/cty return $p/nmae',
      'for $p in //person let $a := $p/Address where $a/city return $p/name',
      'city?',
    ],
    ['(//item)[1][some $x in . satisfies $x/prise > 1]', '(//item)[1][some $x in . satisfies $x/price > 1]', 'price?'],
    ['head(doc("d")//item) ! prise', 'head(doc("d")//item) ! price', 'price?'],
    ['for $p in //person\r\n\r\nreturn $p/nam', 'for $p in //person\r\n\r\nreturn $p/name', 'name?'],
  ])('of %j suggests %j', (query, repaired, words) => {
    expect(diagnose(shop, query)).toMatchObject({ query: repaired, message: expect.stringContaining(words) });
    expect(diagnose(shop, repaired)).toBeNull();
  });

  test.each([
    ['/feed/entry[@lang]/title', {}, '/*:feed/*:entry[@lang]/*:title'],
    ['//image/@size', { namespaces: { m: 'urn:media' } }, '//m:image/@m:size'],
    ['//m:imge', { namespaces: { m: 'urn:media' } }, '//m:image'],
    ['//m:title', { namespaces: { m: 'urn:media' } }, '//*:title'],
    ['//entry/@title', { namespaces: { '': 'urn:feed' } }, '//entry/title'],
    ['//entry/lang', { namespaces: { '': 'urn:feed' } }, '//entry/@lang'],
    ['//titel', { ignoreNamespaces: true }, '//title'],
    ['//title', { xpath1: true }, "//*[local-name() = 'title']"],
  ])('of %j with %j, in namespaces, suggests %j', (query, options, repaired) => {
    expect(diagnose(feed, query, options)?.query).toBe(repaired);
    expect(diagnose(feed, repaired, options)).toBeNull();
  });

  test('names a default namespace and the step', () => {
    const message = expect.stringMatching(/default namespace urn:feed.*ignoreNamespaces: true/);
    expect(diagnose(feed, '//title[1]')).toMatchObject({ message, start: 2, end: 7 });
  });

  test('lists what is there when nothing is near', () => {
    expect(diagnose(shop, '//person/price')).toEqual({
      message:
        'The step price finds nothing directly under /shop/staff/person. That name is at /shop/stock/item/price. There is: @id, name, Address.',
      start: 9,
      end: 14,
    });
    expect(diagnose(shop, '//persn/zebra')).not.toHaveProperty('query');
    expect(diagnose(summarize().summary, '//a')?.message).toContain('no documents');
  });

  test.each([
    '//person[name = "Z"]',
    '//person[9]',
    '//person[not(zebra)]',
    '<a><b/></a>/c',
    '<a/>/(/b)',
    '()/a',
    '//@id/../name',
  ])('of %j is not blamed on the structure', (query) => expect(diagnose(shop, query)).toBeNull());
});

describe('completion', () => {
  const inPerson = '@id name Address';
  test.each([
    ['', 'shop'],
    ['/shop/', 'staff stock'],
    ['/shop/sto', 'stock'],
    ['//p', 'person price'],
    ['//person/', inPerson],
    ['//person/a', 'Address'],
    ['//person/@', '@id'],
    ['//person/name/', 'text()'],
    ['//person//c', 'city'],
    ['//city/../../', inPerson],
    ['/*/*/*/@', '@id @code'],
    ['//person[', inPerson],
    ['//person[name = "]/[" and ', inPerson],
    ['//person[name = "A" or (', inPerson],
    ['//person[contains(name, ', inPerson],
    ['//person[Address/city][1]/', inPerson],
    ['//person[@id = //item/', '@code name price'],
    ['count(//person/', inPerson],
    ['(//person | //item)[1]/@', '@id @code'],
    ['doc("a.xml")/', 'shop'],
    ['//person ! ', inPerson],
    ['//person (: c :) /', inPerson],
    ['//city/ancestor::p', 'person'],
    ['//person/attribute::', 'id'],
    ['for $p in //person return $p/', inPerson],
    ['for $p at $i in //person, $a in $p/Address where $a/', 'city'],
    ['for $p in //person let $a:=$p/Address order by $a/', 'city'],
    ['some $p in //person satisfies $p/', inPerson],
    ['for $p in //person return <a b="{$p/', inPerson],
    ["for $p in //person return <a>it's <b/>{$p/name}</a>, $p/", inPerson],
    ['//person[name = "', ''],
    ['//person[name = "/', ''],
    ['(: /', ''],
    ['<a>/', ''],
    ['//person ', ''],
    ['for $s', ''],
    ['$unknown/', ''],
    ['//zebra/', ''],
  ])('after %j offers %j', (text, expected) => {
    expect(
      completeStep(shop, text)
        .steps.map((step) => step.text)
        .join(' '),
    ).toBe(expected);
  });

  test('gives the range to replace, and counts over all paths', () => {
    expect(completeStep(shop, '/shop//na')).toEqual({ from: 7, steps: [{ text: 'name', kind: 'element', count: 3 }] });
    expect(completeStep(shop, '//person/child::na').from).toBe(16);
  });

  test('writes names in namespaces so that they match', () => {
    const texts = (text: string) => completeStep(feed, text).steps.map((step) => step.text);
    expect(texts('/*:feed/*:entry/')).toEqual(['@lang', '*:title', 'm:image', '*:extra']);
    expect([texts('//ti'), texts('//*:ti'), texts('//m:')]).toEqual([['*:title'], ['*:title'], ['m:image']]);
  });
});
