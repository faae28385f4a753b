/**
 * Compiles the AssemblyScript, and builds dist/: the library, the workers, the command and the page. `--release`
 * also clears what earlier builds left, and adds the type declarations. A bundle that fails does not hold up the others.
 */
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { build } from 'esbuild';
import { compileAssembly } from './build/assembly.js';
import { noticesFor } from './build/notices.js';
import { publish, removeStale, root } from './build/publish.js';
import { quickStart } from './build/start-up.js';

const release = process.argv.includes('--release');
const require = createRequire(import.meta.url);
const { dependencies, optionalDependencies } = require('../package.json');
const bundledInputs = [];

async function bundle(options) {
  const common = { absWorkingDir: root, outdir: 'dist', bundle: true, write: false, metafile: true, logLevel: 'error' };
  const { outputFiles, metafile } = await build({
    ...common,
    platform: 'node',
    target: 'node20.19',
    format: 'esm',
    ...options,
  });
  for (const input of Object.keys(metafile.inputs)) bundledInputs.push(input);
  // Chunks come last in the list, and must be in place before the entry that imports them.
  for (const file of outputFiles.toReversed()) publish(file.path, file.contents);
  return outputFiles.map((file) => path.basename(file.path));
}

const library = () =>
  bundle({
    entryPoints: { index: 'index.ts' },
    packages: 'external',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
  });

const WORKERS = {
  'load-worker': 'store/load/worker.ts',
  'network-worker': 'store/backends/network/worker.ts',
  'job-worker': 'cluster/worker/thread.ts',
  'query-worker': 'planner/crew/worker.ts',
};
const workers = () => bundle({ entryPoints: WORKERS, packages: 'external' });

/** One script for cli/launcher.ts to run. It holds the dependencies that every command needs, and requires the rest. */
async function command() {
  const commonJs = { format: 'cjs', outExtension: { '.js': '.cjs' } };
  const always = ['commander', 'level', 'classic-level'];
  const [script] = await bundle({
    entryPoints: { command: 'cli/main.ts' },
    entryNames: '[name]-[hash]',
    ...commonJs,
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => !always.includes(name)),
    plugins: [quickStart],
    minify: true,
    legalComments: 'none',
    lineLimit: 200,
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '""' },
    banner: { js: '(function (require) {' },
    footer: { js: '})' },
  });
  await bundle({
    entryPoints: { cli: 'cli/launcher.ts' },
    ...commonJs,
    define: { COMMAND_SCRIPT: JSON.stringify(script) },
  });
}

const page = () =>
  bundle({
    entryPoints: ['server/page/index.html', 'server/page/page.css', 'server/page/page.ts'],
    outdir: 'dist/page',
    platform: 'browser',
    target: 'es2022',
    loader: { '.html': 'copy' },
    minify: true,
  });

await compileAssembly();
const outcomes = await Promise.allSettled([library(), workers(), command(), page()]);
for (const { status, reason } of outcomes) {
  if (status === 'fulfilled') continue;
  // Faults in the source, which have `errors`, are printed already.
  if (!reason.errors) console.error(reason);
  process.exitCode = 1;
}
if (!process.exitCode) {
  publish(path.join(root, 'dist/THIRD-PARTY-NOTICES.txt'), noticesFor(bundledInputs));
  removeStale(release);
  if (release) {
    const tsc = require.resolve('typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '-p', 'scripts/build/tsconfig.json'], { cwd: root, stdio: 'inherit' });
  }
}
