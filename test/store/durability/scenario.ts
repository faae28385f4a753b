/** Seeded documents and changes, and the map in memory that a store is compared with. */

import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { type Database, open } from '../../../index.js';

export type Random = (below: number) => number;

export function seeded(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** Removed when the test ends. */
export function scratchFolder(): string {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'twigdb-test-')));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Spelled as twigdb writes XML, so an export must equal it exactly. */
export function randomDocument(random: Random, items: number): string {
  const word = (): string => random(2 ** 30).toString(36);
  const element = (depth: number): string => {
    const name = 'abcdef'[random(2 + random(5))];
    const attributes = random(3) === 0 ? ` k${random(3)}="${word()}"` : '';
    const children = Array.from({ length: depth < 3 ? random(3) : 0 }, () => element(depth + 1)).join('');
    const content = ['', word(), `é&amp;${word()}`, `<!--${word()}-->`][random(4)] + children;
    return content === '' ? `<${name}${attributes}/>` : `<${name}${attributes}>${content}</${name}>`;
  };
  const root = `r${random(3)}`;
  return `<${root}>${Array.from({ length: items }, () => `<item>${element(0)}</item>`).join('')}</${root}>`;
}

/** Text that does not compress, to fill table files quickly. */
export function bulkyDocument(random: Random, bytes: number): string {
  const noise = Buffer.alloc(Math.ceil(bytes * 0.75)).map(() => random(256)) as Buffer;
  return `<bulk>${noise.toString('base64').replace(/.{1,500}/g, '<item>$&</item>')}</bulk>`;
}

/** Names and contents, in load order. */
export type Model = ReadonlyMap<string, string>;

export type Change =
  | { kind: 'load'; documents: { name: string; content: string }[]; options: { replace: boolean; chunkSize: number } }
  | { kind: 'remove'; names: string[] }
  | { kind: 'compact' };

export function randomChange(random: Random, model: Model, bulkyBytes = 0): Change {
  const kind = random(10);
  const present = [...model.keys()];
  if (kind === 0) return { kind: 'compact' };
  if (kind <= 3 && present.length > 0) {
    return { kind: 'remove', names: Array.from({ length: 1 + random(2) }, () => present[random(present.length)]) };
  }
  const names = new Set(Array.from({ length: 1 + random(4) }, () => `d${random(12)}.xml`));
  const documents = [...names].map((name) => ({
    name,
    content:
      bulkyBytes > 0 && random(6) === 0
        ? bulkyDocument(random, 1 + random(bulkyBytes))
        : randomDocument(random, 1 + random(random(4) === 0 ? 300 : 6)),
  }));
  // Small chunks spread even these documents over several segments.
  const chunkSize = bulkyBytes === 0 ? [512, 4096][random(2)] : 1 << 18;
  return { kind: 'load', documents, options: { replace: documents.some(({ name }) => model.has(name)), chunkSize } };
}

export function modelAfter(model: Model, change: Change): Model {
  const next = new Map(model);
  if (change.kind === 'remove') for (const name of change.names) next.delete(name);
  for (const { name, content } of change.kind === 'load' ? change.documents : []) {
    next.delete(name);
    next.set(name, content);
  }
  return next;
}

export async function apply(db: Database, change: Change): Promise<void> {
  if (change.kind === 'load') await db.load(change.documents, change.options);
  else if (change.kind === 'remove') await db.remove(change.names);
  else await db.compact();
}

export function sourcesOf(model: Model): { name: string; content: string }[] {
  return [...model].map(([name, content]) => ({ name, content }));
}

export async function contentsOf(db: Database): Promise<Model> {
  const contents = new Map<string, string>();
  for (const name of await db.documents()) contents.set(name, await db.export(name).text());
  return contents;
}

export function sameModel(a: Model, b: Model): boolean {
  return JSON.stringify([...a]) === JSON.stringify([...b]);
}

export async function using<Result>(
  folder: string,
  use: (db: Database) => Promise<Result>,
  options: Parameters<typeof open>[1] = {},
): Promise<Result> {
  const db = await open(folder, options);
  try {
    return await use(db);
  } finally {
    await db.close();
  }
}

/** Opens the store anew, checks it, and returns the one of `states` that it is in. */
export function expectOneOf(folder: string, ...states: Model[]): Promise<Model> {
  const read = async (db: Database): Promise<Model> => {
    expect(await db.check()).toMatchObject({ ok: true, faults: [], damaged: [] });
    const contents = await contentsOf(db);
    const state = states.find((candidate) => sameModel(candidate, contents));
    expect(state, `the store holds ${[...contents.keys()].join(', ')}`).toBeDefined();
    return state!;
  };
  return using(folder, read, { readOnly: true });
}

function fileNames(folder: string): string[] {
  const entries = fs.readdirSync(folder, { withFileTypes: true });
  const packs = entries.some(({ name }) => name === 'packs') ? fs.readdirSync(path.join(folder, 'packs')) : [];
  return [
    ...entries.filter((entry) => entry.isFile()).map(({ name }) => name),
    ...packs.map((name) => `packs/${name}`),
  ];
}

export function filesOf(folder: string): Map<string, Buffer> {
  return new Map(fileNames(folder).map((name) => [name, fs.readFileSync(path.join(folder, name))]));
}

/** The sizes of the files with data: LevelDB's tables, and packs. */
export function tablesOf(folder: string): Map<string, number> {
  const names = fileNames(folder).filter((name) => /\.(ldb|pack)$/.test(name));
  return new Map(names.map((name) => [name, fs.statSync(path.join(folder, name)).size]));
}

export function tableBytes(folder: string): number {
  return [...tablesOf(folder).values()].reduce((sum, size) => sum + size, 0);
}
