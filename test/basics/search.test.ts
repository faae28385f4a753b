import { expect, test } from 'vitest';
import { lowerBound, partitionPoint } from '../../basics/search.js';

test('both searches agree with a scan, on every part of a list with repeats', () => {
  const sorted = [1, 3, 3, 3, 4, 7, 7, 9];
  for (let from = 0; from <= sorted.length; from++) {
    for (let to = from; to <= sorted.length; to++) {
      for (let value = 0; value <= 10; value++) {
        const expected = from + sorted.slice(from, to).filter((each) => each < value).length;
        expect(lowerBound(sorted, value, from, to)).toBe(expected);
        expect(partitionPoint(from, to, (index) => sorted[index] < value)).toBe(expected);
      }
    }
  }
});
