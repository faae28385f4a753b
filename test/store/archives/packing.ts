/** Makes archives and compressed data for the tests, and loads them. */
import { spawnSync } from 'node:child_process';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { onTestFinished, type TestContext } from 'vitest';
import { open, type Database, type LoadOptions, type Source } from '../../../index.js';

export type Members = Record<string, string | Buffer>;

/** Runs a program of the system, or skips the test. */
export function run(
  { skip }: Pick<TestContext, 'skip'>,
  command: string,
  input: string | Buffer = '',
  cwd?: string,
): Buffer {
  const [program, ...args] = command.split(' ');
  const { error, status, stdout, stderr } = spawnSync(program, args, { input, cwd, maxBuffer: 1 << 30 });
  if (error) skip(`${program} is not installed`);
  if (status !== 0) throw new Error(String(stderr));
  return stdout;
}

export function compress(context: Pick<TestContext, 'skip'>, program: string, input: string | Buffer): Buffer {
  return program === 'gzip' ? gzipSync(input) : run(context, `${program} -c`, input);
}

/** Little-endian numbers, each after its width in bytes. */
function fields(...pairs: [width: number, value: number][]): Buffer {
  const bytes = pairs.map(([width, value]) =>
    Array.from({ length: width }, (_, i) => Math.floor(value / 256 ** i) % 256),
  );
  return Buffer.from(bytes.flat());
}

export interface ZipStyle {
  method?: number;
  pack?: (content: Buffer) => Buffer;
  flags?: number;
  zip64?: boolean;
  names?: BufferEncoding;
  extra?: Buffer;
  /** In place of the true one. */
  size?: number;
}

export function zip(members: Members | [string, string][], style: ZipStyle = {}): Buffer {
  const { method = 8, flags = 0, zip64, names = 'utf8', extra = Buffer.alloc(0) } = style;
  const pack = style.pack ?? (method === 8 ? deflateRawSync : (content: Buffer) => content);
  const [body, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, text] of Array.isArray(members) ? members : Object.entries(members)) {
    const [name, content] = [Buffer.from(path, names), Buffer.from(text)];
    const [data, size] = [pack(content), style.size ?? content.length];
    const narrow = (value: number): [number, number] => [4, zip64 ? 0xffffffff : value];
    const start = fields([2, 45], [2, flags], [2, method], [4, 0]);
    const sums = fields([4, crc32(content)], narrow(data.length), narrow(size));
    const [before, after] = flags & 8 ? [Buffer.alloc(12), sums] : [sums, Buffer.alloc(0)];
    const local = Buffer.concat([
      fields([4, 0x04034b50]),
      start,
      before,
      fields([2, name.length], [2, 0]),
      name,
      data,
      after,
    ]);
    const more = zip64 ? fields([2, 1], [2, 24], [8, size], [8, data.length], [8, offset]) : extra;
    const rest = fields([2, name.length], [2, more.length], [6, 0], [4, 0], narrow(offset));
    directory.push(Buffer.concat([fields([4, 0x02014b50], [2, 45]), start, sums, rest, name, more]));
    body.push(local);
    offset += local.length;
  }
  const [count, listing] = [directory.length, Buffer.concat(directory)];
  const ends = zip64
    ? [
        fields([4, 0x06064b50], [8, 44], [4, 45], [8, 0], [8, count], [8, count], [8, listing.length], [8, offset]),
        fields([4, 0x07064b50], [4, 0], [8, offset + listing.length], [4, 1]),
        fields([4, 0x06054b50], [4, 0], [4, 0xffffffff], [4, 0xffffffff], [4, 0xffffffff], [2, 0]),
      ]
    : [fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, listing.length], [4, offset], [2, 0])];
  return Buffer.concat([...body, listing, ...ends]);
}

export function tar(members: Members): Buffer {
  const blocks = Object.entries(members).flatMap(([name, text]) => {
    const [header, content] = [Buffer.alloc(512), Buffer.from(text)];
    header.write(name);
    header.write(content.length.toString(8).padStart(11, '0'), 124);
    header.write('        0', 148);
    header.write('ustar\x0000', 257);
    header.write(
      `${header
        .reduce((sum, byte) => sum + byte)
        .toString(8)
        .padStart(6, '0')}\0`,
      148,
    );
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** In small parts, of which each overwrites the one before. */
export async function* piped(bytes: Buffer, size = 700): AsyncGenerator<Buffer> {
  const part = Buffer.alloc(size);
  for (let at = 0; at < bytes.length; at += size) yield part.subarray(0, bytes.copy(part, 0, at, at + size));
}

export async function inMemory(): Promise<Database> {
  const db = await open();
  onTestFinished(() => db.close());
  return db;
}

/** Each document's XML by its name, in the order of the store. */
export async function contentsOf(db: Database): Promise<Record<string, string>> {
  const texts = await db.query('collection()/serialize(*)', { document: null }).values();
  return Object.fromEntries((await db.documents()).map((name, index) => [name, String(texts[index])]));
}

export async function loaded(sources: Source | Source[], options?: LoadOptions) {
  const db = await inMemory();
  const report = await db.load(sources, options);
  const warnings = report.warnings.map(({ message }) => message).join('\n');
  return { report, warnings, skipped: report.skipped.map(({ name }) => name), contents: await contentsOf(db) };
}

export function seeded(seed: number): (below: number) => number {
  let state = seed;
  return (below) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
}

/** About 40 bytes for each row. */
export function rows(count: number, seed = 1): string {
  const random = seeded(seed);
  const row = (_: unknown, i: number): string =>
    `<row n="${i}">${'é'.repeat(random(9))}${random(1e9).toString(36)}</row>`;
  return `<rows>${Array.from({ length: count }, row).join('')}</rows>`;
}
