/** Runs a whole process, and measures it from outside. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { maxOf } from '../../basics/arrays.js';
import { median } from '../statistics.js';

const GNU_TIME = '/usr/bin/time';
const PEAK_LINE = /peak-kilobytes (\d+)\n$/;

export interface Finished {
  readonly ms: number;
  readonly output: string;
  /** Resident. Absent where GNU time is not installed. */
  readonly peakBytes?: number;
}

export interface Load {
  readonly ms: number;
  readonly peakBytes?: number;
  readonly storeBytes: number;
}

export function runProcess(
  [program, ...args]: readonly string[],
  input?: string,
  env = process.env,
): Finished & { errors: string } {
  const started = performance.now();
  const child = spawnSync(program, args, { input, env, encoding: 'utf8', maxBuffer: Infinity });
  const ms = performance.now() - started;
  if (child.status !== 0) {
    throw new Error(`${[program, ...args].join(' ')} failed: ${child.stderr || child.error?.message || child.signal}`);
  }
  return { ms, output: child.stdout, errors: child.stderr };
}

export function runWithPeakMemory(command: readonly string[], input?: string): Finished {
  if (process.platform !== 'linux' || !existsSync(GNU_TIME)) return runProcess(command, input);
  const { ms, output, errors } = runProcess([GNU_TIME, '-f', 'peak-kilobytes %M', ...command], input);
  return { ms, output, peakBytes: Number(PEAK_LINE.exec(errors)?.[1]) * 1024 };
}

/** The load of median time, with the highest peak of any. */
export function typicalLoad(runs: number, load: () => Load): Load {
  const loads = Array.from({ length: runs }, load);
  const ms = median(loads.map((each) => each.ms));
  const typical = loads.find((each) => each.ms === ms)!;
  return { ...typical, peakBytes: typical.peakBytes && maxOf(loads.map((each) => each.peakBytes ?? 0)) };
}

type Commands = Readonly<Record<string, readonly string[] | undefined>>;

/** The commands take turns, so that a slow moment hits all. Gives the median time and the highest peak of each. */
export function inTurns(rounds: number, commands: Commands): Record<string, Finished | undefined> {
  const runs = Object.keys(commands).map((name) => ({ name, finished: [] as Finished[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { name, finished } of runs) if (commands[name]) finished.push(runWithPeakMemory(commands[name]));
  }
  const typical = (finished: Finished[]): Finished => ({
    ms: median(finished.map(({ ms }) => ms)),
    output: finished[0].output.trim(),
    peakBytes: finished[0].peakBytes && maxOf(finished.map(({ peakBytes }) => peakBytes ?? 0)),
  });
  return Object.fromEntries(runs.map(({ name, finished }) => [name, commands[name] && typical(finished)]));
}
