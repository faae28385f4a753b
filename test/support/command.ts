/** Runs the built command as a user would, in a folder that is removed after the test. */
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const COMMAND = path.join(ROOT, 'dist/cli.cjs');
export const PLANETS = path.join(ROOT, 'data/planets.xml');
export const RECIPES = path.join(ROOT, 'data/recipes');
export const SHARED = path.resolve(ROOT, '../shared');

/** Runs for hours, in little memory. */
export const ENDLESS = 'count(for $a in 1 to 1000000, $b in 1 to 1000000 where ($a * $b) mod 1000003 = 7 return $a)';

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export function makeFolder(): string {
  return realpathSync(mkdtempSync(path.join(tmpdir(), 'twigdb-test-')));
}

export function testFolder(files: Record<string, string | Buffer> = {}): string {
  const folder = makeFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

export function start(
  folder: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv = {},
): ChildProcessWithoutNullStreams {
  return spawn(process.execPath, [COMMAND, ...args], { cwd: folder, env: { ...process.env, ...env } });
}

export async function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  const [status] = await once(child, 'close');
  return { status, stdout, stderr };
}

export function twigdb(
  folder: string,
  args: readonly string[],
  input: string | Buffer = '',
  env?: NodeJS.ProcessEnv,
): Promise<Outcome> {
  const child = start(folder, args, env);
  child.stdin.on('error', () => {}).end(input);
  return outcomeOf(child);
}
