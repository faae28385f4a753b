/** Our side: the built command for whole processes, and probes over the built library for warm queries. */
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { bytesOf, type Input } from '../inputs/inputs.js';
import type { Query } from '../inputs/workload.js';
import type { QueryJob, Timing } from '../probes/queries.js';
import type { SummaryFigures } from '../probes/summaries.js';
import { ROOT, type Settings } from '../settings.js';
import { runWithPeakMemory, type Finished, type Load } from './process.js';

export type Timings = Readonly<Record<string, Timing>>;
export type Method = Partial<Pick<QueryJob, 'seconds' | 'limit' | 'options' | 'streamed' | 'analyze'>>;

const manifest = JSON.parse(readFileSync(path.join(ROOT, 'package.json'), 'utf8')) as { bin: { twigdb: string } };
export const TWIGDB = [process.execPath, path.join(ROOT, manifest.bin.twigdb)];

export class Twigdb {
  readonly #settings: Settings;
  /** The stores of this run. Those of an earlier one may come from other code. */
  readonly #loaded = new Set<string>();

  constructor(settings: Settings) {
    this.#settings = settings;
    buildSync({
      absWorkingDir: ROOT,
      entryPoints: ['bench/probes/queries.ts', 'bench/probes/summaries.ts', 'bench/probes/sax-people.ts'],
      outdir: path.join(settings.out, 'probes'),
      outExtension: { '.js': '.mjs' },
      bundle: true,
      platform: 'node',
      format: 'esm',
      target: 'node20.19',
      banner: {
        js: `import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);`,
      },
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(path.join(ROOT, 'package.json')).href) },
    });
  }

  /** Into a new store. */
  load(input: Input, flags: readonly string[] = []): Load {
    const store = this.#folderOf(input);
    rmSync(store, { recursive: true, force: true });
    const { ms, peakBytes } = runWithPeakMemory([...TWIGDB, 'load', store, input.file, ...flags]);
    this.#loaded.add(store);
    return { ms, peakBytes, storeBytes: bytesOf(store) };
  }

  store(input: Input): string {
    if (!this.#loaded.has(this.#folderOf(input))) this.load(input);
    return this.#folderOf(input);
  }

  /** One process runs all the queries, in order. */
  time(input: Input, queries: readonly Query[], method: Method = {}): { timings: Timings; peakBytes?: number } {
    const { output, peakBytes } = this.#probe('queries', input, { queries, limit: this.#settings.limit, ...method });
    return { timings: JSON.parse(output) as Timings, peakBytes };
  }

  summary(input: Input, patterns: readonly string[]): SummaryFigures {
    return JSON.parse(this.#probe('summaries', input, { patterns }).output) as SummaryFigures;
  }

  /** The built form of a program in bench/probes. */
  probeFile(name: string): string {
    return path.join(this.#settings.out, 'probes', `${name}.mjs`);
  }

  #probe(name: string, input: Input, job: object): Finished {
    const { briefRepeat: seconds } = this.#settings;
    const library = pathToFileURL(path.join(ROOT, 'dist/index.js')).href;
    const given = JSON.stringify({ library, store: this.store(input), seconds, ...job });
    return runWithPeakMemory([process.execPath, this.probeFile(name)], given);
  }

  #folderOf({ name }: Input): string {
    return path.join(this.#settings.out, 'stores', `${name}.twig`);
  }
}
