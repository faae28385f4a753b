/** The parent's side of child.js. */

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { onTestFinished } from 'vitest';

interface Reply {
  value?: unknown;
  error?: { code: string; message: string };
}

export class OtherProcess {
  readonly #child: ChildProcess;
  readonly #exited: Promise<unknown>;

  private constructor(child: ChildProcess) {
    this.#child = child;
    this.#exited = once(child, 'exit');
  }

  /** `fileBlocks` limits the size of any file that it writes, in units of 512 bytes. */
  static async start({ fileBlocks, tmpdir }: { fileBlocks?: number; tmpdir?: string } = {}): Promise<OtherProcess> {
    const limit = fileBlocks === undefined ? '' : `ulimit -f ${fileBlocks}; `;
    const script = path.join(import.meta.dirname, 'child.js');
    const child = spawn('sh', ['-c', `${limit}exec "$0" "$1"`, process.execPath, script], {
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      serialization: 'advanced',
      env: { ...process.env, ...(tmpdir && { TMPDIR: tmpdir }) },
    });
    const other = new OtherProcess(child);
    onTestFinished(() => other.kill());
    await other.#reply();
    return other;
  }

  /** Rejects with the task's error, or with the code `DIED`. */
  ask<Value = unknown>(task: { kind: string } & Record<string, unknown>): Promise<Value> {
    this.#child.send(task, () => undefined);
    return this.#reply() as Promise<Value>;
  }

  async kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    this.#child.kill(signal);
    await this.#exited;
  }

  async #reply(): Promise<unknown> {
    const died = this.#exited.then((): Reply[] => [{ error: { code: 'DIED', message: 'The process died.' } }]);
    const [{ value, error }] = (await Promise.race([once(this.#child, 'message'), died])) as Reply[];
    if (error) throw Object.assign(new Error(error.message), error);
    return value;
  }
}
