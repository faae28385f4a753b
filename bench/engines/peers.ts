/** BaseX and Saxon, run through their timers. Their figures are stored, for the runs that leave them out. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { bytesOf, type Input } from '../inputs/inputs.js';
import type { Query } from '../inputs/workload.js';
import type { Timing } from '../probes/queries.js';
import type { Pace, Settings } from '../settings.js';
import { askerOf, type Asker, type FilePeer } from './file-peers.js';
import { runProcess, runWithPeakMemory, typicalLoad, type Load } from './process.js';
import type { Timings } from './twigdb.js';

export type Peer = 'BaseX' | 'Saxon';

const INSTALLED = {
  BaseX: { jar: '/usr/share/java/basex.jar', debian: 'basex' },
  Saxon: { jar: '/usr/share/java/Saxon-HE.jar', debian: 'libsaxonhe-java' },
};

export class Peers {
  /** The peers that a section has asked for, and whether each ran. */
  readonly asked = new Map<Peer | FilePeer, boolean>();
  readonly #settings: Settings;
  readonly #databases = new Set<string>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  loadBaseX(input: Input, runs = 1): Load | undefined {
    const record = `BaseX-load-${input.name}`;
    if (!this.#runs('BaseX')) return this.#recall(record);
    const load = typicalLoad(runs, () => this.#createDatabase(input));
    return this.#keep(record, load);
  }

  time(peer: Peer, input: Input, queries: readonly Query[], { limit, repeat }: Pace): Timings {
    const record = `${peer}-queries-${input.name}`;
    const earlier = this.#recall<Timings>(record);
    if (!this.#runs(peer)) return earlier ?? {};
    if (peer === 'BaseX' && !this.#databases.has(input.name)) this.#createDatabase(input);
    const list = path.join(this.#settings.out, 'queries.tsv');
    fs.writeFileSync(list, queries.map(({ id, text }) => `${id}\t${text}\n`).join(''));
    const source = peer === 'BaseX' ? databaseName(input) : input.file;
    const { output } = runProcess([...this.#java(peer), this.#timer(peer), source, list, `${limit}`, `${repeat}`]);
    const timings = parseTimerOutput(output);
    this.#keep(record, { ...earlier, ...timings });
    return timings;
  }

  /** Null if the peer is not to run, or cannot. Its figures are not stored. */
  asker(peer: FilePeer): Asker | null {
    const asker = this.#settings.ours ? null : askerOf(peer, this.#settings);
    this.asked.set(peer, asker !== null);
    return asker;
  }

  #createDatabase(input: Input): Load {
    const name = databaseName(input);
    const folder = path.join(this.#settings.out, 'basex/data', name);
    fs.rmSync(folder, { recursive: true, force: true });
    const commands = ['-c', 'SET CHOP false', '-c', `CREATE DB ${name} ${input.file}`];
    const { ms, peakBytes } = runWithPeakMemory([...this.#java('BaseX'), 'org.basex.BaseX', ...commands]);
    this.#databases.add(input.name);
    return { ms, peakBytes, storeBytes: bytesOf(folder) };
  }

  #java(peer: Peer): string[] {
    const home = peer === 'BaseX' ? [`-Dorg.basex.path=${path.join(this.#settings.out, 'basex')}`] : [];
    return ['java', ...home, '-cp', INSTALLED[peer].jar];
  }

  #timer(peer: Peer): string {
    return path.join(this.#settings.shared, 'peers', `${peer}Timer.java`);
  }

  #runs(peer: Peer): boolean {
    const obstacle = this.#settings.ours ? null : this.#obstacle(peer);
    if (obstacle && !this.asked.has(peer)) console.error(`${peer} is left out: ${obstacle}`);
    const runs = !this.#settings.ours && !obstacle;
    this.asked.set(peer, runs);
    return runs;
  }

  #obstacle(peer: Peer): string | null {
    const { jar, debian } = INSTALLED[peer];
    if (!fs.existsSync(jar)) return `${jar} is missing. Install Debian's ${debian}.`;
    if (!fs.existsSync(this.#timer(peer))) return `${this.#timer(peer)} is missing. Name its folder with --shared.`;
    return spawnSync('java', ['-version']).error ? "there is no java. Install Debian's default-jdk-headless." : null;
  }

  #recall<Figures>(record: string): Figures | undefined {
    const file = this.#fileOf(record);
    return fs.existsSync(file) ? (JSON.parse(fs.readFileSync(file, 'utf8')) as Figures) : undefined;
  }

  #keep<Figures>(record: string, figures: Figures): Figures {
    fs.writeFileSync(this.#fileOf(record), JSON.stringify(figures, null, 2));
    return figures;
  }

  #fileOf(record: string): string {
    return path.join(this.#settings.out, 'figures', `${record}.json`);
  }
}

function databaseName({ name }: Input): string {
  return name.replace(/\W/g, '_');
}

/** A line has an id, then milliseconds, bytes and digest, or else a failure. */
export function parseTimerOutput(output: string): Timings {
  const timings: Record<string, Timing> = {};
  for (const [id, outcome, bytes, digest] of output.split('\n').map((line) => line.split('\t'))) {
    if (outcome === undefined) continue;
    timings[id] = /^[\d.]+$/.test(outcome)
      ? { ms: Number(outcome), bytes: Number(bytes), digest }
      : { failure: outcome };
  }
  return timings;
}
