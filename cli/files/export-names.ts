/** Turns the names of documents into paths below a folder, which are safe and distinct on its file system. */
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { WINDOWS_DEVICE } from './places.js';

/** Most file systems allow 255 bytes in a name. This leaves room for a suffix such as `~2`. */
const MAX_STEP_BYTES = 248;

/** Tries it with a file, since the system does not tell: Linux has disks that ignore case, and macOS disks that do not. */
export function ignoresCase(folder: string): boolean {
  const probe = `.twigdb-${process.pid}-${Date.now()}.partial`;
  try {
    writeFileSync(path.join(folder, probe), '', { flag: 'wx' });
  } catch {
    return process.platform !== 'linux';
  }
  const found = existsSync(path.join(folder, probe.toUpperCase()));
  rmSync(path.join(folder, probe));
  return found;
}

/** Gives each name a path that no other has. Names that are plain paths keep them, so they go first. */
export function placeFiles(names: string[], ignoreCase: boolean): Map<string, string[]> {
  const folded = (file: string): string => {
    if (ignoreCase) return file.normalize().toUpperCase();
    return process.platform === 'darwin' ? file.normalize() : file;
  };
  const wishes = names.map((name) => {
    const steps = name.split('/').filter((step) => step !== '');
    return { name, file: steps.map((step) => shortened(safeStep(step))).join('/') || '_' };
  });
  wishes.sort((a, b) => Number(a.file !== a.name) - Number(b.file !== b.name));
  const taken = new Set<string>();
  for (const { file } of wishes) {
    for (const slash of file.matchAll(/\//g)) taken.add(folded(file.slice(0, slash.index)));
  }
  const places = new Map<string, string[]>();
  for (const { name, file } of wishes) {
    let free = file;
    for (let copy = 2; taken.has(folded(free)); copy++) free = file.replace(/(\.xml)?$/i, `~${copy}$1`);
    taken.add(folded(free));
    places.set(name, free.split('/'));
  }
  return places;
}

/** Steps such as `..`, and characters that are unsafe in a file name, become `_`. */
function safeStep(step: string): string {
  if (/^\.\.?$/.test(step)) return '_'.repeat(step.length);
  if (process.platform !== 'win32') return step.replace(/[\p{Cc}\\]/gu, '_');
  return step.replace(/[\p{Cc}\\:*?"<>|]|[. ]$/gu, '_').replace(WINDOWS_DEVICE, '$1_');
}

/** The extension is kept, so that a load of the folder finds the file. */
function shortened(step: string): string {
  if (Buffer.byteLength(step) <= MAX_STEP_BYTES) return step;
  const { read } = new TextEncoder().encodeInto(step, new Uint8Array(MAX_STEP_BYTES - 8));
  return step.slice(0, read) + (/\.xml$/i.exec(step)?.[0] ?? '');
}
