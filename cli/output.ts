/** Where results go: standard output, or a file that only takes its name once it is complete. */
import {
  closeSync,
  constants,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
  chmodSync,
  chownSync,
  fsyncSync,
  type Stats,
} from 'node:fs';
import path from 'node:path';
import { isAddress, withoutSecrets } from '../basics/addresses.js';
import { TwigError } from '../index.js';
import { isStore, namesFolder, WINDOWS_DEVICE, windowsDevice } from './files/places.js';
import { isTerminal, type View } from './terminal/display.js';
import { warn } from './terminal/messages.js';

export type Chunks = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

export interface OutputFlags<Format> {
  readonly output?: string;
  readonly format?: Format;
}

/** No file is standard output. */
export interface Target {
  readonly file?: string;
  readonly append?: boolean;
}

type Manner = View & Pick<Target, 'append'>;

const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  txt: ['text', 'tree'],
  ndjson: ['jsonl'],
  gv: ['dot'],
  bin: ['binary'],
  htm: ['html'],
  tab: ['tsv'],
};

const OTHER_FORMATS = /^(csv|tsv|jsonl?|xml|html|svg|png|dot|pdf|jpe?g|xlsx?|ya?ml|gz|parquet)$/;

function extensionOf(file: string): string {
  return path.extname(file).slice(1).toLowerCase();
}

/** The format that a file's extension names. */
export function formatOfFile<Format extends string>(
  file: string | undefined,
  formats: readonly Format[],
): Format | undefined {
  const extension = extensionOf(file ?? '');
  return formats.find((format) => format === extension || SYNONYMS[extension]?.includes(format));
}

/** `--format` if given, else the format that the output file's extension names, else the first. */
export function chooseFormat<Format extends string>(flags: OutputFlags<Format>, formats: readonly Format[]): Format {
  const extension = extensionOf(flags.output ?? '');
  const named = formatOfFile(flags.output, formats);
  if (!flags.format && !named && OTHER_FORMATS.test(extension)) {
    const advice = /(sv|parquet)$/.test(extension) ? '"twigdb table" does' : `it has ${formats.join(', ')}`;
    warn(`This command cannot write ${extension} (${advice}), so ${flags.output} gets the format ${formats[0]}.`);
  }
  return flags.format ?? named ?? formats[0];
}

export function refuseBinaryOnTerminal(format: string, { output }: OutputFlags<string>): void {
  if (output !== undefined || !process.stdout.isTTY) return;
  throw new TwigError('INVALID_ARGUMENT', `The ${format} format is not text. Give a file with -o.`);
}

export function isClosedPipe(error: unknown): boolean {
  const cause = error instanceof TwigError ? error.cause : error;
  return error instanceof Error && (cause as NodeJS.ErrnoException | undefined)?.code === 'EPIPE';
}

export function writeOutput(chunks: Chunks, file?: string, manner: Manner = {}): Promise<void> {
  return namingTheTarget(file ?? 'standard output', async () => {
    if (file !== undefined && file !== '-' && !/\\CON$/i.test(windowsDevice(file) ?? ''))
      return toFile(chunks, file, manner);
    if (!isTerminal()) return toStandardOutput(chunks);
    return (await import('./screen/screen.js')).showOnScreen(chunks, manner, (text) => toStandardOutput([text]));
  });
}

/** Runs `write`, and turns a refusal by the system into an error that names the target. */
export async function namingTheTarget(target: string, write: () => Promise<void>): Promise<void> {
  try {
    await write();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    const reason = error.message.split(',')[0];
    const isHeld = process.platform === 'win32' && /^(EPERM|EBUSY)/.test(reason);
    throw unwritable(target, isHeld ? `${reason}. Close any program that has it open` : reason, error);
  }
}

function unwritable(target: string, reason: string, cause?: unknown): TwigError {
  return new TwigError('OUTPUT_UNWRITABLE', `Cannot write to ${target}: ${reason}.`, { cause });
}

function ignore(): void {}

async function toStandardOutput(chunks: Chunks): Promise<void> {
  for await (const chunk of chunks) {
    const rest = writeDirectly(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
    if (rest.length === 0) continue;
    const { stdout } = process;
    // A failed write reaches its callback. Without a listener it would also be thrown as an event.
    // The listener that a worker thread adds does not count, since it throws the error again.
    stdout.off('error', ignore).on('error', ignore);
    await new Promise<void>((resolve, reject) => stdout.write(rest, (error) => (error ? reject(error) : resolve())));
  }
}

/** Making `process.stdout` loads Node's networking, so it gets only what cannot be written without it. */
function writeDirectly(bytes: Uint8Array): Uint8Array {
  if (process.platform === 'win32') return bytes;
  try {
    return bytes.subarray(writeSync(1, bytes));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return bytes;
    throw error;
  }
}

/** A device may be a terminal, as `/dev/tty` is. */
async function toDevice(chunks: Chunks, descriptor: number, view: View): Promise<void> {
  if (!process.getBuiltinModule('node:tty').isatty(descriptor)) return writeChunks(chunks, descriptor);
  return writeChunks((await import('./screen/screen.js')).harmless(chunks, view), descriptor);
}

async function toFile(chunks: Chunks, file: string, manner: Manner): Promise<void> {
  if (isAddress(file)) throw unwritable(withoutSecrets(file), 'results go only to local files. Give a path');
  const device = windowsDevice(file);
  if (device !== undefined) return writeChunks(chunks, openSync(device, constants.O_WRONLY));
  if (process.platform === 'win32' && WINDOWS_DEVICE.test(path.basename(file))) {
    throw unwritable(file, 'Windows keeps this name for a device. Give another');
  }
  if (namesFolder(file)) throw unwritable(file, 'it names a folder. Give the name of a file');
  const existing = statSync(file, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return toDevice(chunks, openSync(file, 'w'), manner);
  if (manner.append) return writeChunks(chunks, openSync(file, 'a'));
  const target = existing ? realpathSync.native(file) : file;
  // No file of a store has the extension of a result.
  const extension = extensionOf(target);
  if (!OTHER_FORMATS.test(extension) && !Object.hasOwn(SYNONYMS, extension) && isStore(path.dirname(target))) {
    throw unwritable(file, 'it is in the store itself. Give a file outside it');
  }
  return replaceFile(chunks, target, existing);
}

/**
 * Writes beside `file` and renames, so a failure leaves the old file, and a link of that name is not followed.
 * The new file gets the permissions of `old`.
 */
export async function replaceFile(chunks: Chunks, file: string, old?: Stats): Promise<void> {
  const partial = await writeBeside(chunks, file, old);
  try {
    renameSync(partial, file);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
}

let partials = 0;

/** The first half of that: it gives the new file's path. With `durable` that is on the disk by then. */
export async function writeBeside(chunks: Chunks, file: string, old?: Stats, durable = false): Promise<string> {
  const partial = path.join(path.dirname(file), `.twigdb-${process.pid}-${Date.now()}-${partials++}.partial`);
  const descriptor = openSync(partial, 'wx', old?.mode);
  try {
    await writeChunks(chunks, descriptor, durable);
    if (old) copyPermissions(old, partial);
    return partial;
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
}

function copyPermissions({ mode, uid, gid }: Stats, file: string): void {
  try {
    chmodSync(file, mode);
    chownSync(file, uid, gid);
  } catch {
    // Not every user may give a file away, and not every file system has owners.
  }
}

async function writeChunks(chunks: Chunks, descriptor: number, durable = false): Promise<void> {
  try {
    for await (const chunk of chunks) writeFileSync(descriptor, chunk);
    if (durable) fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
