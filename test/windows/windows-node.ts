/**
 * Runs Node for Windows: this one on Windows, and elsewhere the `node.exe` that `TWIGDB_WINDOWS_NODE` names, under the
 * Wine that `WINELOADER` names. `.ci/wine` sets both up.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { COMMAND, type Outcome, testFolder } from '../support/command.js';

const native = process.platform === 'win32';
const { TWIGDB_WINDOWS_NODE, WINELOADER = 'wine' } = process.env;

export const NO_WINDOWS = !native && TWIGDB_WINDOWS_NODE === undefined;
if (NO_WINDOWS) console.warn('Skipping the tests for Windows. On Debian, .ci/wine runs them under Wine.');

/** Wine's drive Z: is the root of the file system. */
export const windowsPath = (file: string): string => (native ? file : `Z:${file.replaceAll('/', '\\')}`);

export async function windowsNode(folder: string, args: readonly string[], env = {}): Promise<Outcome> {
  // Node under Wine cannot write to the pipes of Linux, so its output goes to files.
  const logs = testFolder();
  const files = ['stdout', 'stderr'].map((name) => path.join(logs, name));
  const descriptors = files.map((file) => openSync(file, 'w'));
  const [command, ...first] = native ? [process.execPath] : [WINELOADER, TWIGDB_WINDOWS_NODE!];
  const child = spawn(command, [...first, ...args], {
    cwd: folder,
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env },
    stdio: ['ignore', ...descriptors],
  });
  descriptors.forEach((descriptor) => closeSync(descriptor));
  onTestFinished(() => void child.kill());
  const [status] = await once(child, 'exit');
  const [stdout, stderr] = files.map((file) => readFileSync(file, 'utf8'));
  return { status, stdout, stderr };
}

export function windowsTwigdb(folder: string, args: readonly string[], env = {}): Promise<Outcome> {
  return windowsNode(folder, [windowsPath(COMMAND), ...args], env);
}
