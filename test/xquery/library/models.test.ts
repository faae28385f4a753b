/** The value types against trivial models. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FN_NAMESPACE, functionNames, lookupFunction } from '../../../xquery/functions/registry.js';
import { xsInteger } from '../../../xquery/model/item.js';
import { XMap } from '../../../xquery/model/map.js';
import { dateOfDay, dayNumber } from '../../../xquery/types/values/calendar.js';
import { Decimal } from '../../../xquery/types/values/decimal.js';
import { narrow } from '../../../xquery/types/values/integer.js';

const SEEDED = { seed: 1, numRuns: 1000 };

test('decimals agree with fixed-point bigints, on both sides of 2^53', () => {
  const ONE = 10n ** 40n;
  const units = fc.oneof(...[10n ** 4n, 2n ** 53n + 9n, 10n ** 30n].map((max) => fc.bigInt(-max, max)));
  const decimals = fc.tuple(units, fc.nat(20)).map(([value, scale]) => Decimal.of(narrow(value), scale));
  const fixed = (value: Decimal) => {
    const [whole, fraction = ''] = value.toString().split('.');
    return BigInt(whole + fraction.padEnd(40, '0'));
  };
  const property = fc.property(decimals, decimals, (a, b) => {
    expect(Decimal.parse(a.toString())).toEqual(a);
    expect(a.toNumber()).toBe(Number(a.toString()));
    expect(fixed(a.plus(b))).toBe(fixed(a) + fixed(b));
    expect(fixed(a.times(b))).toBe((fixed(a) * fixed(b)) / ONE);
    expect(a.compare(b)).toBe(Math.sign(Number(fixed(a) - fixed(b))));
    if (b.sign() === 0) return;
    expect(fixed(a.modulo(b))).toBe(fixed(a) % fixed(b));
    expect(Math.abs(Number(fixed(a.dividedBy(b)) - (fixed(a) * ONE) / fixed(b)))).toBeLessThanOrEqual(0.5e22);
  });
  fc.assert(property, SEEDED);
});

test('the calendar agrees with Date', () => {
  const property = fc.property(fc.oneof(fc.integer({ min: -9e7, max: 9e7 }), fc.nat(50_000)), (days) => {
    const date = new Date(days * 86_400_000);
    const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
    expect(dateOfDay(days)).toEqual({ year, month, day });
    expect(dayNumber(year, month, day)).toBe(days);
  });
  fc.assert(property, SEEDED);
});

test('every version of a map keeps its entries and their order', () => {
  const changes = fc.array(fc.record({ version: fc.nat(), key: fc.nat(5), removes: fc.boolean() }), { size: 'medium' });
  const property = fc.property(changes, (steps) => {
    const versions = [{ map: XMap.from([]), model: new Map<number, number>() }];
    steps.forEach(({ version, key, removes }, value) => {
      const { map, model } = versions[versions.length - 1 - (version % Math.min(versions.length, 4))];
      const changed = new Map(model).set(key, value);
      if (removes) changed.delete(key);
      versions.push({
        map: removes ? map.remove(xsInteger(key)) : map.put(xsInteger(key), [xsInteger(value)]),
        model: changed,
      });
    });
    for (const { map, model } of versions) {
      expect(map.size).toBe(model.size);
      expect(map.entries()).toEqual(
        [...model].map(([key, value]) => ({ key: xsInteger(key), value: [xsInteger(value)] })),
      );
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 100 });
});

test('every signature parses', () => {
  for (const uri of ['', '/math', '/map', '/array'].map((suffix) => FN_NAMESPACE + suffix)) {
    for (const local of functionNames(uri)) {
      for (const xpath1 of [false, true]) {
        const arities = [0, 1, 2, 3, 4].filter((arity) => lookupFunction(uri, local, arity, { xpath1 }));
        expect(arities, local).not.toEqual([]);
      }
    }
  }
});
