/** Keeps `-o` from replacing a file that the command reads. Files are compared by identity, so no link or spelling gets past. */
import { fstatSync, realpathSync, statSync } from 'node:fs';
import { TwigError } from '../../index.js';

/** `inputs` is asked only if the output exists. Among them, `-` is the file that standard input comes from. */
export function refuseOverwriting(
  output: string | undefined,
  inputs: () => Iterable<string | undefined>,
  advice = 'Write to another file.',
): void {
  const target = output === '-' ? undefined : identityOf(output);
  if (target === undefined) return;
  for (const input of inputs()) {
    if (identityOf(input) !== target) continue;
    const what = input === '-' ? 'the file on standard input' : `the input ${input}`;
    throw new TwigError('INVALID_ARGUMENT', `-o ${output} would overwrite ${what}. ${advice}`);
  }
}

/** Undefined for anything but an ordinary file. Some network drives number no files, and then the real path must do. */
function identityOf(file: string | undefined): string | undefined {
  if (file === undefined) return undefined;
  try {
    const stats = file === '-' ? fstatSync(0, { bigint: true }) : statSync(file, { bigint: true });
    if (!stats.isFile()) return undefined;
    return stats.ino === 0n ? realpathSync.native(file) : `${stats.dev}:${stats.ino}`;
  } catch {
    return undefined;
  }
}
