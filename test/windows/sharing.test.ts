import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { testFolder } from '../support/command.js';
import { NO_WINDOWS, windowsNode, windowsPath, windowsTwigdb } from './windows-node.js';

async function sharer(folder: string, ...args: string[]) {
  const { status, stdout, stderr } = await windowsNode(folder, [
    windowsPath(path.join(import.meta.dirname, 'sharer.js')),
    ...args,
  ]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

test.skipIf(NO_WINDOWS)('100 loads succeed beside a second writer and busy readers', { timeout: 480_000 }, async () => {
  const folder = testFolder();
  const writers = Promise.all([sharer(folder, 'write', 'a', '100'), sharer(folder, 'write', 'b', '30')]);
  const [written, ...readers] = await Promise.all([
    writers.finally(() => writeFileSync(path.join(folder, 'stop'), '')),
    sharer(folder, 'read', 'kept'),
    sharer(folder, 'read', 'reopened'),
  ]);
  expect([...written, ...readers].flatMap(({ failures }) => failures)).toEqual([]);
  for (const { states } of readers) expect(states).toBeGreaterThan(10);
  expect((await windowsTwigdb(folder, ['check', 'store'])).stdout).toBe('ok: 132 documents, no faults\n');
  expect(readdirSync(path.join(folder, 'store')).join()).not.toMatch(/WRITER|\.tmp|readers|UNSWEPT/);
});

test.skipIf(NO_WINDOWS)('space is freed beside a reader, once it moves on', async () => {
  const { before, after, left } = await sharer(testFolder(), 'free');
  expect(left).toBe('<small/>');
  expect(before).toBeGreaterThan(4e6);
  expect(after).toBeLessThan(1e5);
});
