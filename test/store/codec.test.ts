import { expect, test } from 'vitest';
import { contentLength, decodeRecord, encodeRecord } from '../../store/codec/codec.js';
import { isDamage } from '../../store/damage.js';
import { seeded } from './durability/scenario.js';

const random = seeded(1);

/** Noise and repeats of earlier bytes, at all distances and lengths. */
function sample(length: number, alphabet: number): Buffer {
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length;) {
    const distance = at > 0 && random(2) ? 1 + random(Math.min(at, 1 << random(18))) : 0;
    const end = Math.min(length, at + 1 + random(1 << random(10)));
    for (; at < end; at++) bytes[at] = distance > 0 ? bytes[at - distance] : random(alphabet);
  }
  return bytes;
}

test('records come back whole at every size, and repeats make them smaller', () => {
  let saved = 0;
  for (const length of [
    0,
    1,
    255,
    256,
    65_535,
    65_536,
    65_537,
    65_552,
    3e6,
    ...Array.from({ length: 200 }, () => random(9000)),
  ]) {
    const content = sample(length, [1, 4, 256][random(3)]);
    const record = Buffer.from(encodeRecord(content, true));
    expect(decodeRecord(record).equals(content) && contentLength(record)).toBe(length);
    expect(record.length).toBeLessThanOrEqual(length + 1);
    saved += length - record.length;
  }
  expect(saved).toBeGreaterThan(1e6);
});

test('an altered record gives bytes or STORE_CORRUPT', () => {
  const record = Buffer.from(encodeRecord(sample(3000, 4), true));
  let refused = 0;
  for (let round = 0; round < 2000; round++) {
    try {
      decodeRecord(Buffer.from(record.with(random(record.length), random(256))));
    } catch (error) {
      expect(isDamage(error)).toBe(true);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(300);
});
