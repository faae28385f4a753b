/** Writing into dist/ while other builds, and programs that run from it, are under way. */
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export const root = path.resolve(import.meta.dirname, '../..');

/** A running program may still ask for a chunk of the build that it started from. */
const KEEP_MILLISECONDS = 30 * 60_000;

const published = new Set();

/** A file appears whole or not at all, and one that has not changed is left alone. */
export function publish(file, content) {
  published.add(file);
  const bytes = Buffer.from(content);
  if (existsSync(file) && readFileSync(file).equals(bytes)) return;
  mkdirSync(path.dirname(file), { recursive: true });
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, bytes, { mode: bytes.toString('latin1', 0, 2) === '#!' ? 0o755 : 0o644 });
  renameSync(draft, file);
}

export function removeStale(atOnce) {
  for (const folder of ['dist', 'dist/chunks']) {
    for (const name of readdirSync(path.join(root, folder))) {
      const file = path.join(root, folder, name);
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats?.isFile() || published.has(file.replace(/\.\w+-v\d.*\.cache$/, ''))) continue;
      if (atOnce || stats.mtimeMs < Date.now() - KEEP_MILLISECONDS) rmSync(file, { force: true });
    }
  }
}
