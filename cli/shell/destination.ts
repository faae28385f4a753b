/** Where a shell's results go: to standard output, or after `.output` or `.once` to a file. */
import type { Target } from '../output.js';

/** Throws if results must not go to this file. */
export type FileGuard = (file: string) => Promise<void>;

export class Destination {
  readonly #guard: FileGuard;
  #file: string | undefined;
  #once = false;
  #hasResult = false;

  constructor(guard: FileGuard) {
    this.#guard = guard;
  }

  async choose(written: string, once: boolean): Promise<void> {
    const file = written.replace(/^(["'])(.*)\1$/, '$2') || undefined;
    if (file !== undefined) await this.#guard(file);
    [this.#file, this.#once, this.#hasResult] = [file, once, false];
  }

  /** The first result replaces the file, and later ones follow it. One that fails does not count. */
  async receive<Outcome>(print: (target: Target) => Promise<Outcome>): Promise<Outcome> {
    const outcome = await print({ file: this.#file, append: this.#hasResult });
    if (this.#once) this.#file = undefined;
    this.#hasResult = this.#file !== undefined;
    return outcome;
  }
}
