/** Runs a script of `sh` on a real pseudo-terminal, which util-linux's `script` provides. `twigdb` is the built command. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, onTestFinished, vi } from 'vitest';
import { COMMAND } from './command.js';

export const hasScript = /util-linux/.test(spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout ?? '');

export function onTerminal(folder: string, script: string, columns = 200) {
  const { PAGER, TWIGDB_PAGER, NO_COLOR, ...inherited } = process.env;
  const settings = { SHELL: '/bin/sh', TERM: 'xterm', TMPDIR: folder, TWIGDB_HISTORY: path.join(folder, 'history') };
  const prelude = `stty cols ${columns} rows 24; twigdb() { "$NODE" "$COMMAND" "$@"; }`;
  const child = spawn('script', ['-qec', `${prelude}; ${script}`, '/dev/null'], {
    cwd: folder,
    env: { ...inherited, ...settings, HOME: folder, NODE: process.execPath, COMMAND },
  });
  const closed = once(child, 'close');
  onTestFinished(async () => void (child.kill('SIGKILL'), await closed));
  child.stdin.on('error', () => {});
  let raw = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (raw += text));
  const text = () => stripVTControlCharacters(raw).replaceAll('\r', '');
  return {
    /** Types, and waits until what appears after that matches. */
    type(keys: string, expected: RegExp) {
      raw = '';
      child.stdin.write(keys);
      return vi.waitFor(() => expect(text()).toMatch(expected), 30_000);
    },
    async ended(keys = '') {
      child.stdin.write(keys);
      const [status] = await closed;
      return { status, raw, text: text() };
    },
  };
}
