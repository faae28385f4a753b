/** Builds dist/: the library, the load worker and the command. `--types` adds the declarations. */
import { mkdirSync, existsSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const root = path.dirname(import.meta.dirname);
const entries = { index: 'index.ts', cli: 'cli/main.ts', 'load-worker': 'store/load/worker.ts' };

for (const [name, entry] of Object.entries(entries)) {
  if (!existsSync(path.join(root, entry))) continue;
  try {
    const { outputFiles } = await build({
      absWorkingDir: root,
      entryPoints: { [name]: entry },
      outdir: 'dist',
      bundle: true,
      splitting: true,
      format: 'esm',
      platform: 'node',
      target: 'node20.19',
      packages: 'external',
      write: false,
      logLevel: 'error',
    });
    for (const file of outputFiles.reverse()) {
      mkdirSync(path.dirname(file.path), { recursive: true });
      writeFileSync(`${file.path}.${process.pid}`, file.contents, { mode: 0o755 });
      renameSync(`${file.path}.${process.pid}`, file.path);
    }
  } catch {
    process.exitCode = 1;
  }
}
