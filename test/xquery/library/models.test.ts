/** The value types against trivial models. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FN_NAMESPACE, functionNames, lookupFunction } from '../../../xquery/functions/registry.js';
import { XArray } from '../../../xquery/model/array.js';
import { xsInteger, xsString, type Atomic, type Sequence } from '../../../xquery/model/item.js';
import { XMap } from '../../../xquery/model/map.js';
import { joinRopes, ropeOf, sliceRope } from '../../../xquery/model/rope.js';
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

const call = (space: string, name: string, ...args: Sequence[]) =>
  lookupFunction(`${FN_NAMESPACE}/${space}`, name, args.length)!.call(args, undefined as never);
const integers = (...values: number[]) => values.map(xsInteger);
const numbersIn = (sequence: Sequence) => sequence.map((item) => (item as Atomic).value);

/** Each change makes a new version from one of the last few. */
const changes = fc.array(fc.record({ version: fc.nat(), key: fc.nat(1000), kind: fc.nat(5) }), {
  minLength: 150,
  maxLength: 150,
});

test('every version of a map keeps its entries and their order', () => {
  const combining = XMap.from([{ key: xsString('duplicates'), value: [xsString('combine')] }]);
  const property = fc.property(changes, (steps) => {
    const versions = [{ map: XMap.from([]), model: new Map<number, number[]>() }];
    steps.forEach(({ version, key: drawn, kind }, value) => {
      const { map, model } = versions[versions.length - 1 - (version % Math.min(versions.length, 3))];
      const key = drawn % 24;
      if (kind === 0) {
        versions.push({ map: map.put(xsInteger(key), integers(value)), model: new Map(model).set(key, [value]) });
      } else if (kind < 4) {
        versions.push({ map: map.remove(xsInteger(key)), model: new Map([...model].filter(([k]) => k !== key)) });
      } else {
        const small = [key, 1, 23 - key].map((k) => ({
          map: XMap.from([{ key: xsInteger(k), value: integers(value) }]),
          model: new Map([[k, [value]]]),
        }));
        const parts = small.toSpliced(drawn % 4, 0, { map, model });
        const merged = new Map<number, number[]>();
        for (const [k, values] of parts.flatMap((part) => [...part.model]))
          merged.set(k, [...(merged.get(k) ?? []), ...values]);
        versions.push({
          map: call(
            'map',
            'merge',
            parts.map((part) => part.map),
            [combining],
          )[0] as XMap,
          model: merged,
        });
      }
    });
    for (const { map, model } of versions) {
      expect([map.size, map.entries().map(({ key, value }) => [key.value, numbersIn(value)])]).toEqual([
        model.size,
        [...model],
      ]);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 20 });
});

test('every version of an array keeps its members', () => {
  const property = fc.property(changes, (steps) => {
    const first = Array.from({ length: 100 }, (_, i) => -i);
    const versions = [{ array: [new XArray(first.map((i) => integers(i)))] as Sequence, model: first }];
    steps.forEach(({ version, key, kind }, value) => {
      const { array, model } = versions[versions.length - 1 - (version % Math.min(versions.length, 3))];
      const [index, other] = [key % model.length, versions[key % versions.length]];
      const [at, member] = [integers(index + 1), integers(value)];
      const [changed, expected] = [
        () => [call('array', 'put', array, at, member), model.with(index, value)],
        () => [call('array', 'append', array, member), [...model, value]],
        () => [call('array', 'insert-before', array, at, member), model.toSpliced(index, 0, value)],
        () => [call('array', 'remove', array, integers(index + 1, 1)), model.filter((_, i) => i !== index && i > 0)],
        () => [call('array', 'subarray', array, at), model.slice(index)],
        () => [call('array', 'join', [...other.array, ...array]), [...other.model, ...model]],
      ][kind]() as [Sequence, number[]];
      expect(numbersIn((changed[0] as XArray).members().flat()).join()).toBe(expected.join());
      expect(numbersIn((changed[0] as XArray).flatten()).join()).toBe(expected.join());
      if (expected.length > 0 && expected.length < 1000) versions.push({ array: changed, model: expected });
    });
  });
  fc.assert(property, { ...SEEDED, numRuns: 20 });
});

test('a rope stays shallow, wherever it grows', () => {
  for (const place of [() => 0, (size: number) => size, (size: number) => size >> 1]) {
    let rope = ropeOf<number>([]);
    for (let i = 0; i < 20_000; i++) {
      const at = place(i);
      rope = joinRopes(joinRopes(sliceRope(rope, 0, at), ropeOf([i])), sliceRope(rope, at, i));
    }
    expect(rope.height).toBeLessThan(1.45 * Math.log2(rope.size));
  }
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
