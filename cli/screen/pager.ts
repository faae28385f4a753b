/** Hands long output to a pager, which takes it only as fast as it is read. */
import { spawn } from 'node:child_process';
import { TwigError } from '../../index.js';
import { ignoringCtrlC } from '../terminal/interrupt.js';

/** What `sh` and `cmd` end with when they cannot start a program. */
const NOT_STARTED = [126, 127, 9009];

/** Resolves when the user leaves the pager, even if more text is being made then. */
export async function page(commandLine: string, texts: AsyncIterable<string>): Promise<void> {
  // The shell's line editor must let go of the keyboard.
  const editsLines = process.stdin.isRaw === true;
  if (editsLines) process.stdin.pause().setRawMode(false);
  try {
    await ignoringCtrlC(() => feed(commandLine, texts));
  } finally {
    if (editsLines) process.stdin.setRawMode(true).resume();
  }
}

async function feed(commandLine: string, texts: AsyncIterable<string>): Promise<void> {
  // R lets colours through, and X leaves the last screen in view.
  const env = { ...process.env, LESS: `-R ${process.env.LESS ?? '-X'}` };
  const pager = spawn(commandLine, { shell: true, env, stdio: ['pipe', 'inherit', 'inherit'] });
  const closed = new Promise<number | null>((resolve) => pager.on('close', resolve).on('error', () => resolve(127)));
  pager.stdin.on('error', () => {});

  let failure: { error: unknown } | undefined;
  const write = async (): Promise<void> => {
    for await (const text of texts) {
      if (await new Promise((resolve) => pager.stdin.write(text, resolve))) return;
    }
  };
  void write()
    .catch((error: unknown) => (failure = { error }))
    .finally(() => pager.stdin.end());

  if (NOT_STARTED.includes((await closed) ?? 0)) {
    const advice = 'Name another in TWIGDB_PAGER, or give --no-pager.';
    throw new TwigError('OUTPUT_UNWRITABLE', `The pager "${commandLine}" cannot be started. ${advice}`);
  }
  if (failure) throw failure.error;
}
