/** Reads the text of a query or a module. */
import { readFileSync } from 'node:fs';

/**
 * `-` is standard input. Windows PowerShell's `>` writes UTF-16, with a byte-order mark. `refuse` makes the error, from
 * words that can follow "Cannot read it".
 */
export function readQueryFile(file: string, refuse: (how: string, cause: unknown) => Error): string {
  let encoding = 'UTF-8';
  try {
    const bytes = readFileSync(file === '-' ? 0 : file);
    if (bytes[0] === 0xff && bytes[1] === 0xfe) encoding = 'UTF-16LE';
    if (bytes[0] === 0xfe && bytes[1] === 0xff) encoding = 'UTF-16BE';
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const reason = (cause as Error).message.split(',')[0];
    const advice = 'syscall' in (cause as Error) ? '' : ' Save the file as UTF-8.';
    throw refuse(`as ${encoding} text: ${reason}.${advice}`, cause);
  }
}
