import { describe } from 'vitest';
import { fails, testRows } from './rows.js';

describe('XPath 1.0 mode', () =>
  testRows(
    [
      ['count(//book[contains(author, "Birch")])', '0'],
      ['string(//author)', 'Ash'],
      ['name(//book/*)', 'author'],
      ['string(number("1e3"))', 'NaN'],
      ['string(number("+1"))', 'NaN'],
      ['string(1000000 * 1000000 * 1000000 * 1000)', '1000000000000000000000'],
      ['concat(1 div 10000000, " ", -1 div 0, " ", -0)', '0.0000001 -Infinity 0'],
      ['string(sum(//price))', 'NaN'],
      ['string(//missing + 1)', 'NaN'],
      ['//price > 12', 'true'],
      ['//price != 12.5', 'true'],
      ['//missing = false()', 'true'],
      ['//missing != 1', 'false'],
      ['//author != //author', 'true'],
      ['"10" > "9"', 'true'],
      ['true() = "x"', 'true'],
      ['true() < 2', 'true'],
      ['substring(12345, "2", true())', '2'],
      ['count(id(//@cites))', '2'],
      ['count(1)', fails('XPTY0004', /node-set/)],
    ],
    { xpath1: true },
  ));

describe('errors that XPath 1.0 would not raise name its flag', () =>
  testRows([
    ['//book[contains(author, "x")]', fails('XPTY0004', /--xpath1/)],
    ['name(//book)', fails('XPTY0004', /--xpath1/)],
    ['string-length(12)', fails('XPTY0004', /--xpath1/)],
    ['//price + 1', fails('XPTY0004', /--xpath1/)],
    ['"1" + 1', fails('XPTY0004', /--xpath1/)],
    ['"1" = 1', fails('XPTY0004', /--xpath1/)],
    ['//book[price > 1]', fails('FORG0001', /--xpath1/)],
    ['sum(//price)', fails('FORG0001', /--xpath1/)],
    ['upper-case(//author)', fails('XPTY0004', /^(?!.*--xpath1)/)],
  ]));
