import { describe } from 'vitest';
import { fails, testRows } from './rows.js';

describe('numbers', () =>
  testRows([
    ['0.1 + 0.2', '0.3'],
    ['0.1e0 + 0.2e0', '0.30000000000000004'],
    ['2.20371 * xs:decimal("248.10")', '546.740451'],
    ['9007199254740991 + 2', '9007199254740993'],
    ['9007199254740993 - 9007199254740992', '1'],
    ['99999999999 * 99999999999', '9999999999800000000001'],
    ['9007199254740993 eq 9007199254740992', 'false'],
    ['1 div 3, -2 div 3, 1 div 8', '0.333333333333333333 -0.666666666666666667 0.125'],
    ['-7 idiv 2, -7 mod 2, 7.5 mod 2, -4 mod 2', '-3 -1 1.5 0'],
    ['1 div 0', fails('FOAR0001')],
    ['1e0 div 0, -1e0 div 0, 0e0 div 0, -0e0', 'INF -INF NaN -0'],
    ['1e6, 999999e0, 1e-6, 1.5e-7', '1.0E6 999999 0.000001 1.5E-7'],
    ['xs:float(0.1), xs:float(16777217), xs:float(0.1) eq 0.1, xs:float(0.1) eq 0.1e0', '0.1 1.6777216E7 true false'],
    ['xs:integer(-2.9), xs:integer(1e20), xs:decimal(0.5e0), xs:integer(" +7 ")', '-2 100000000000000000000 0.5 7'],
    ['xs:byte(128)', fails('FORG0001')],
    ['xs:unsignedLong("18446744073709551615")', '18446744073709551615'],
    ['xs:integer(xs:double("NaN"))', fails('FOCA0002')],
    ['("", ".", "1e3", "0x1", "1.") ! (. castable as xs:decimal)', 'false false false false true'],
    ['("", "0x10", "Infinity", "1 2", "&#xA0;1") ! number(.)', 'NaN NaN NaN NaN NaN'],
    [
      'declare function local:f($n, $k) { if ($k = 0) then $n else local:f($n * $n, $k - 1) }; local:f(7, 40)',
      fails('FOAR0002'),
    ],
  ]));

describe('dates and durations', () =>
  testRows([
    ['xs:date("2024-01-31") + xs:yearMonthDuration("P1M")', '2024-02-29'],
    ['xs:date("2024-03-01") - xs:date("2023-03-01")', 'P366D'],
    ['xs:date("1900-02-29")', fails('FORG0001')],
    ['xs:date("0001-01-01") - xs:dayTimeDuration("P1D")', '-0001-12-31'],
    ['xs:dateTime("1999-12-31T24:00:00Z"), xs:time("24:00:00")', '2000-01-01T00:00:00Z 00:00:00'],
    ['xs:time("23:30:00.25") + xs:dayTimeDuration("PT1H")', '00:30:00.25'],
    ['xs:time("12:00:00+02:00") eq xs:time("10:00:00Z")', 'true'],
    ['adjust-date-to-timezone(xs:date("2020-01-01+05:00"), xs:dayTimeDuration("-PT1H"))', '2019-12-31-01:00'],
    ['xs:duration("P14MT90M"), xs:yearMonthDuration("-P0Y")', 'P1Y2MT1H30M P0M'],
    ['xs:dayTimeDuration("PT1H") * 1.5, xs:dayTimeDuration("P1D") div xs:dayTimeDuration("PT8H")', 'PT1H30M 3'],
    ['xs:duration("P1M") lt xs:duration("P2M")', fails('XPTY0004')],
    ['xs:gMonthDay(xs:date("2020-02-29Z"))', '--02-29Z'],
  ]));

describe('other types', () =>
  testRows([
    ['xs:base64Binary(xs:hexBinary("0aff"))', 'Cv8='],
    ['xs:base64Binary("Cv9=")', fails('FORG0001')],
    ['QName("urn:a", "x:n") eq QName("urn:a", "y:n")', 'true'],
    ['xs:token(" a  b "), "a b" castable as xs:NCName', 'a b false'],
    ['"&#x10000;" gt "&#xFFFD;"', 'true'],
    ['xs:untypedAtomic("10") > 9, xs:untypedAtomic("10") > "9"', 'true false'],
    ['xs:date("2020-01-01") cast as xs:integer', fails('XPTY0004')],
  ]));
