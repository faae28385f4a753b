import { createReadStream, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { verifyGroups } from '../../../store/groups/verify.js';
import { loadGroups } from '../../../store/load/load.js';
import type { LoadOptions, LoadProgress, Source } from '../../../store/load/options.js';
import { Store } from '../../../store/store.js';
import { SummaryBuilder } from '../../../summary/builder.js';
import { idsFrom, MemoryRecords, openMemoryStore } from '../../memory-store.js';
import { expectedCounts, expectedNodes, modelOf, randomDocument, seeded, storedCounts, storedNodes } from './model.js';

const root = mkdtempSync(path.join(tmpdir(), 'twigdb-load-'));
afterAll(() => rmSync(root, { recursive: true }));

function folderOf(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(path.join(root, 'in'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

async function load(sources: Source | Source[], options: LoadOptions = {}, records = new MemoryRecords()) {
  const builder = new SummaryBuilder();
  const target = { sink: records, summary: builder, newId: idsFrom(1), nextPre: 0, checkName() {} };
  const outcome = await loadGroups(sources, options, target);
  const summary = builder.build();
  const snapshot = openMemoryStore({ records, groups: outcome.groups, summary, documents: new Map() });
  return { ...outcome, records, summary, snapshot, names: outcome.documents.map(({ name }) => name) };
}

const named = (documents: Record<string, string>) =>
  Object.entries(documents).map(([name, content]) => ({ name, content }));

async function* stream(text: string, step: number) {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
}

const random = seeded(5);
const mixed = Object.fromEntries(
  [3, 5, 900, 2, 4, 6, 400, 700, 1].map((budget, i) => [`d${i}`, randomDocument(random, budget)]),
);
const chunkSize = 700;

describe('the store that a load writes', () => {
  test('holds the documents, and does not depend on threads', async () => {
    const model = modelOf(mixed);
    const one = await load(named(mixed), { chunkSize, threads: 1 });
    expect(storedNodes(one.snapshot)).toEqual(expectedNodes(model));
    expect(storedCounts(one.summary)).toEqual(expectedCounts(model));
    expect(one.documents.map(({ pre, end }) => end - pre)).toEqual(model.flatMap((n) => (n.path ? [] : [n.size])));
    expect(one.groups.some(({ documents }) => documents > 1)).toBe(true);
    expect(one.groups.some(({ segments }) => segments > 1)).toBe(true);
    expect(one.groups.some(({ documents }) => documents === 0)).toBe(true);

    const three = await load(named(mixed), { chunkSize, threads: 3 });
    expect([one.report.threads, three.report.threads]).toEqual([1, 3]);
    expect(three.groups).toEqual(one.groups);
    expect(three.records.objects).toEqual(one.records.objects);
  });

  test('does not depend on how a stream is split', async () => {
    const whole = await load({ name: 'd', content: mixed.d2 }, { chunkSize });
    const split = await load({ name: 'd', content: stream(mixed.d2, 7) }, { chunkSize });
    expect(split.records.objects).toEqual(whole.records.objects);
    expect(split.report).toEqual(whole.report);
    expect(whole.report.threads).toBe(1);
  });
});

describe('bad documents', () => {
  const cutShort = `<bad:d xmlns:bad="u"><x>\n${'<y>1</y>\n'.repeat(500)}`;
  const bad = { small: '<bad:d xmlns:bad="u"><x></bad:d>', large: `${cutShort}</z>${'<y/>'.repeat(500)}<`, cutShort };

  test.each([1, 2])('the first error is reported, with its place, on %i threads', async (threads) => {
    await expect(
      load(named({ ...mixed, large: bad.large, small: bad.small }), { chunkSize, threads }),
    ).rejects.toMatchObject({
      name: 'TwigError',
      code: 'XML_MALFORMED',
      file: 'large',
      line: 502,
    });
  });

  test.each([1, 2])('skipped ones leave no trace, on %i threads', async (threads) => {
    const [first, ...rest] = named(mixed);
    const [small, large, cut] = named(bad);
    const skipping = await load([large, small, first, cut, ...rest], { chunkSize, threads, skipBad: true });
    const clean = await load(named(mixed), { chunkSize });
    expect(skipping.report.skipped.map(({ name, error }) => [name, error.code])).toEqual(
      ['large', 'small', 'cutShort'].map((name) => [name, 'XML_MALFORMED']),
    );
    expect(storedNodes(skipping.snapshot)).toEqual(storedNodes(clean.snapshot));
    expect(storedCounts(skipping.summary)).toEqual(storedCounts(clean.summary));
    expect(skipping.summary.names).toEqual(clean.summary.names);
    expect(skipping.documents).toEqual(clean.documents);
    expect(
      [...verifyGroups(skipping.records, skipping.summary, skipping.groups)].flatMap(({ faults }) => faults),
    ).toEqual([]);
  });

  test('repairs are summed over trees and documents', async () => {
    const documents = { a: `<r>${'<x>a & b</x>'.repeat(300)}</r>`, b: '<r>c & d</r>' };
    const { report } = await load(named(documents), { chunkSize, repair: true });
    expect(report.repairs).toMatchObject([{ kind: 'bare-ampersand', count: 301, file: 'a', line: 1 }]);
  });
});

describe('sources', () => {
  const folder = folderOf({ 'b.xml': '<b/>', 'a/z.xml.gz': gzipSync('<z/>'), 'a/y.svg': '<y/>', 'c.svg': '<c/>' });
  symlinkSync(folder, path.join(folder, 'a', 'circle'));

  test.each<[LoadOptions, string[]]>([
    [{}, ['a/z.xml.gz', 'b.xml']],
    [{ include: '*.svg' }, ['a/y.svg', 'c.svg']],
    [{ include: ['a/*.svg', '*.{xml,html}'] }, ['a/y.svg', 'b.xml']],
    [{ include: 'b.*', name: 'other' }, ['other']],
  ])('a folder with %j', async (options, names) => {
    expect((await load(folder, options)).names).toEqual(names);
  });

  test.each<[string, Source | Source[], LoadOptions, string]>([
    ['a repeated name', [folder, path.join(folder, 'b.xml')], {}, 'DOCUMENT_EXISTS'],
    ['a missing file', path.join(folder, 'missing.xml'), {}, 'INPUT_UNREADABLE'],
    ['a folder with no match', folder, { include: '*.tei' }, 'INPUT_UNREADABLE'],
    ['one name for two', folder, { name: 'n' }, 'INVALID_ARGUMENT'],
    ['an empty name', { name: '', content: '<a/>' }, {}, 'INVALID_ARGUMENT'],
    ['content of another type', { name: 'n', content: 5 as never }, {}, 'INVALID_ARGUMENT'],
    ['no threads', folder, { threads: 0 }, 'INVALID_ARGUMENT'],
  ])('%s is refused', async (_, sources, options, code) => {
    await expect(load(sources, options)).rejects.toMatchObject({ code });
  });
});

describe('control', () => {
  test('progress rises to the total', async () => {
    const seen: LoadProgress[] = [];
    const { report } = await load(named(mixed), { chunkSize, onProgress: (progress) => seen.push(progress) });
    const bytes = seen.map((progress) => progress.bytes);
    expect(bytes).toEqual(bytes.toSorted((a, b) => a - b));
    expect(seen.at(-1)).toEqual({ bytes: report.bytes, totalBytes: report.bytes, documents: 9, totalDocuments: 9 });
  });

  test('a signal ends a load whose stream has stalled', async () => {
    const controller = new AbortController();
    async function* stalled() {
      yield '<a>';
      controller.abort();
      await new Promise(() => {});
    }
    const loading = load({ name: 'a', content: stalled() }, { signal: controller.signal });
    await expect(loading).rejects.toMatchObject({ code: 'ABORTED' });
  });

  test('a stream that fails before its turn fails the load, not the process', async () => {
    const store = await Store.open(path.join(root, 'store'), {});
    const late = { name: 'late', content: createReadStream(path.join(root, 'missing.xml')) };
    await expect(store.load([...named(mixed), late], { chunkSize })).rejects.toMatchObject({
      code: 'INPUT_UNREADABLE',
    });
    await store.close();
  });

  test('a failed write ends the load', async () => {
    const records = new MemoryRecords();
    records.write = () => Promise.reject(new Error('disk full'));
    await expect(load(named(mixed), { chunkSize }, records)).rejects.toThrow('disk full');
  });
});
