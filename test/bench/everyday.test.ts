import { expect, test } from 'vitest';
import { Comparison, type Row } from '../../bench/report/comparison.js';
import { everydayReport } from '../../bench/report/everyday.js';
import { growthReport } from '../../bench/report/everyday-growth.js';
import { parseSettings } from '../../bench/settings.js';

const timing = (time: number | string) => (typeof time === 'number' ? { ms: time, digest: 'x' } : { failure: time });

function row(id: string, ours: number | string, basex: number | string, saxon: number | string): Row {
  return { id, ours: timing(ours), BaseX: timing(basex), Saxon: timing(saxon), expected: 'x' };
}

function report(documents: Record<string, Row[]>) {
  const byDocument = new Map(Object.entries(documents).map(([name, rows]) => [name, new Comparison(rows, 5)]));
  const { blocks, targets } = everydayReport(byDocument, new Comparison(Object.values(documents).flat(), 5));
  return { text: blocks.join('\n'), verdicts: targets.map(({ measured, verdict }) => `${measured} ${verdict}`) };
}

test('the means, the runs at the limit and the slow queries', () => {
  const { text, verdicts } = report({
    a: [row('a/1', 5, 'timeout', 1), row('a/2', 50, 500, 'timeout')],
    b: [row('b/1', 8, 'error stack', 1)],
  });
  expect(text).toContain('| a | 2 | 100× | 4.47× | 0 | 1 | 1 |');
  expect(text).toContain('BaseX has an error on `b/1`');
  expect(text).toContain('| b/1 | 8 | error | 1 | 8× |');
  expect(text).not.toContain('| a/1 |');
  expect(verdicts).toEqual(['3 of 3 met', '100× met', '1.36× missed', '4.47× met', '0.125× missed', '1 missed']);
});

test('our own error counts as the limit, and absent peers meet no target', () => {
  expect(report({ a: [row('a/1', 'error stack', 50, 50)] }).verdicts).toEqual([
    '0 of 1; not a/1 missed',
    ...Array(3).fill('0.01× missed'),
    '1 missed',
  ]);
  const alone = report({ a: [{ id: 'a/1', ours: timing(1), expected: 'x' }] });
  expect(alone.verdicts.slice(1)).toEqual(Array(4).fill('– not measured'));
});

test('growth lists what passes 20× or does not finish, and excuses an output that grows as much', () => {
  const small = { ms: 10, bytes: 10 };
  const { blocks, targets } = growthReport([
    { id: 'linear', small, large: { ms: 200, bytes: 100 }, limitMs: 5000 },
    { id: 'quadratic', small, large: { ms: 1000, bytes: 100 }, limitMs: 5000 },
    { id: 'product', small, large: { ms: 1000, bytes: 1000 }, limitMs: 5000 },
    { id: 'stopped', small, large: { failure: 'timeout' }, limitMs: 5000 },
    { id: 'broken', small: { failure: 'error stack' }, limitMs: 5000 },
  ]);
  expect(blocks[1].split('\n').slice(2)).toEqual([
    '| quadratic | 10 | 1,000 | 100× | 10× |',
    '| product | 10 | 1,000 | 100× | 100× |',
    '| stopped | 10 | > 5,000 | > 500× | – |',
    '| broken | error | – | – | – |',
  ]);
  expect(targets).toMatchObject([{ measured: '3', verdict: 'missed' }]);
});

test('the everyday queries have a pace of their own, unless the flags give one', () => {
  expect(parseSettings([])).toMatchObject({ repeat: 2, limit: 20, everyday: { repeat: 0.5, limit: 5 } });
  expect(parseSettings(['--limit', '9'])).toMatchObject({ limit: 9, everyday: { repeat: 0.5, limit: 9 } });
});
