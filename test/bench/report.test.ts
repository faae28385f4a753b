import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseTimerOutput } from '../../bench/engines/peers.js';
import { natixDocument, order } from '../../bench/inputs/generators.js';
import { Comparison } from '../../bench/report/comparison.js';
import { withOverview } from '../../bench/report/overview.js';
import { replacePart, tidy } from '../../bench/report/page.js';
import { atLeast, worstAtMost } from '../../bench/report/targets.js';
import { chooseSections, SECTIONS } from '../../bench/sections/catalogue.js';
import { parseSettings, ROOT } from '../../bench/settings.js';
import { needsAnotherRun, warmTime } from '../../bench/statistics.js';

test('repeats follow the rule of the peers', () => {
  const cases = [[], [900, 900], [900, 900, 900], [2500, 2500], [7000], Array<number>(200).fill(1)];
  expect(cases.map((times) => needsAnotherRun(times, 2))).toEqual([true, true, false, true, false, false]);
  expect(warmTime([90, 80, 70, 3, 1, 2])).toBe(2);
});

test('a peer that is given up counts as the limit, and one that fails is left out of its mean', () => {
  const basex = parseTimerOutput('a\t8.000\t1\tx\nb\ttimeout\n');
  const saxon = parseTimerOutput('a\t8.000\t1\tx\nb\terror no such\nfunction\n');
  const rows = ['a', 'b'].map((id) => ({ id, ours: { ms: 4, digest: 'x' }, BaseX: basex[id], Saxon: saxon[id] }));
  const comparison = new Comparison(rows, 20);
  expect(comparison.speedUp('BaseX')).toBeCloseTo(100);
  expect(comparison.speedUp('Saxon')).toBeCloseTo(2);
  const alone = new Comparison([{ id: 'a', ours: { ms: 4 } }], 20);
  expect(atLeast('', alone.speedUp('Saxon'), 1).verdict).toBe('not measured');
  expect(comparison.table()).toContain('| b | 4 | > 20,000 | error | 5,000× | – | unchecked |');
});

test('the stored answer outranks the peers', () => {
  const [x, y] = ['x', 'y'].map((digest) => ({ ms: 1, digest }));
  const rows = [
    { id: 'stored', ours: x, BaseX: y, expected: 'x' },
    { id: 'shared-fault', ours: y, BaseX: y, expected: 'x' },
    { id: 'one-peer', ours: x, BaseX: y, Saxon: x },
    { id: 'no-peer', ours: x, BaseX: y, Saxon: y },
  ];
  expect(new Comparison(rows, 20).answers().measured).toBe('2 of 4; not shared-fault, no-peer');
});

test('a bound on each query names the worst, and is never met by a gap', () => {
  const times = { a: 1, b: 3 };
  expect(worstAtMost('', Object.entries(times), 2)).toMatchObject({ measured: '3× (b)', verdict: 'missed' });
  expect(worstAtMost('', Object.entries({ ...times, c: undefined }), 5).verdict).toBe('not measured');
});

test('the short page has the figures of the full one, and every miss', async () => {
  const [short, full] = ['performance', 'measurements'].map((name) => readFileSync(`${ROOT}/docs/${name}.md`, 'utf8'));
  expect(await tidy(withOverview(short, full))).toBe(short);
  const misses = /bench:missed.*bench:missed/s.exec(short)![0].split('measurements.md#');
  expect(misses.length).toBe(full.split('**missed**').length);
});

test('each section rewrites its own part of the page alone', () => {
  const page = readFileSync(`${ROOT}/docs/measurements.md`, 'utf8');
  for (const name of SECTIONS.keys()) {
    const part = new RegExp(`<!-- bench:${name} -->.*<!-- /bench:${name} -->`, 's');
    const changed = replacePart(page, name, 'costs $& more');
    expect(changed.match(part)![0]).toBe(`<!-- bench:${name} -->\n\ncosts $& more\n\n<!-- /bench:${name} -->`);
    expect(changed.replace(part, '')).toBe(page.replace(part, ''));
  }
  expect(() => replacePart(page, 'absent', '')).toThrow('<!-- bench:absent -->');
});

test('sections are chosen by name or group, and wrong usage is named', () => {
  expect([...chooseSections(['axes', 'load', 'natix'])]).toEqual(['natix', 'skipping', 'load']);
  expect(() => chooseSections(['lod'])).toThrow('no section "lod"');
  expect(() => parseSettings(['--limit', '0.5'])).toThrow('--limit takes a whole number');
  expect(() => parseSettings(['--document', 'a.xml'])).toThrow('together');
});

test('generated documents have the stated shape', () => {
  expect(natixDocument(4, 2)).toBe('<xdoc id="0"><e id="1"><e id="3"></e></e><e id="2"></e></xdoc>');
  for (const index of [0, 99_999]) expect(Math.round(order(index).length / 1000)).toBe(2);
});
