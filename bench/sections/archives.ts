/** Packed input read directly, beside the system's unpacker piped into `load`. */
import { rmSync } from 'node:fs';
import path from 'node:path';
import { maxOf } from '../../basics/arrays.js';
import { runProcess, typicalLoad, type Load } from '../engines/process.js';
import { TWIGDB } from '../engines/twigdb.js';
import { bytesOf, type Input } from '../inputs/inputs.js';
import { code, figure, MB, ratio, table } from '../report/format.js';
import { atMost, rightAnswers } from '../report/targets.js';
import { loadTable } from './loads.js';
import { folderOfOrders } from './scale.js';
import type { Bench, Report } from './section.js';

/** Scripts for `sh`. One packs `$1` in the current folder into `$2`, and the other prints the XML of the file after it. */
const FORMATS = {
  zip: { pack: 'zip -qr "$2" "$1"', unpack: 'unzip -p' },
  'tar.gz': { pack: 'tar -czf "$2" "$1"', unpack: 'tar -xzOf' },
  bz2: { pack: 'bzip2 -c "$1" > "$2"', unpack: 'bzip2 -dc' },
  xz: { pack: 'xz -2 -T1 -c "$1" > "$2"', unpack: 'xz -dc' },
  zstd: { pack: 'zstd -qc "$1" > "$2"', unpack: 'zstd -dc' },
};
type Format = keyof typeof FORMATS;

function shell(script: string, args: readonly string[]): { ms: number; output: string } {
  return runProcess(['sh', '-c', script, 'sh', ...args]);
}

function packed({ inputs }: Bench, { name, file }: Input, format: Format): Input {
  return inputs.cached(`${name}-as-${format}`, (target) =>
    shell(`cd "$3" && ${FORMATS[format].pack}`, [path.basename(file), path.resolve(target), path.dirname(file)]),
  );
}

function checksumOfExport({ twigdb }: Bench, input: Input): string {
  return shell('"$@" | cksum', [...TWIGDB, 'export', twigdb.store(input)]).output;
}

function pipedLoad({ settings }: Bench, { file }: Input, format: Format): Load {
  const store = path.join(settings.out, 'stores', 'piped.twig');
  rmSync(store, { recursive: true, force: true });
  const { ms } = shell(`file=$1; shift; ${FORMATS[format].unpack} "$file" | "$@"`, [
    file,
    ...TWIGDB,
    'load',
    store,
    '-',
  ]);
  return { ms, storeBytes: bytesOf(store) };
}

export function archives(bench: Bench): Report {
  const { inputs, twigdb, settings } = bench;
  const xmark = inputs.xmark('1');
  const expected = checksumOfExport(bench, xmark);
  const loads = (Object.keys(FORMATS) as Format[]).map((format) => {
    const input = packed(bench, xmark, format);
    const runs = format === 'bz2' ? 1 : settings.loads;
    const direct = typicalLoad(runs, () => twigdb.load(input));
    const piped = typicalLoad(runs, () => pipedLoad(bench, input, format));
    return { format, bytes: bytesOf(input.file), direct, piped, isSame: checksumOfExport(bench, input) === expected };
  });
  const { input: orders } = folderOfOrders(bench);
  const zipped = packed(bench, orders, 'zip');
  const many = { 'the folder': twigdb.load(orders), 'its zip': twigdb.load(zipped) };
  return {
    blocks: [
      table(
        [`Load of ${xmark.name}`, 'Packed, MB', 'Directly, s', 'Peak resident, MB', 'Unpacker', 'Piped, s'],
        loads.map(({ format, bytes, direct, piped }) => [
          format,
          figure(bytes / MB),
          figure(direct.ms / 1000),
          figure(ratio(direct.peakBytes, MB)),
          code(FORMATS[format].unpack),
          figure(piped.ms / 1000),
        ]),
      ),
      loadTable(orders, many),
      `Runs of each load: ${settings.loads}, and one for bz2 and the orders. The xz is packed with \`-2\`, and the others by default.`,
    ],
    targets: [
      rightAnswers(loads.map(({ format, isSame }) => [format, isSame])),
      ...loads.map(({ format, direct, piped }) => atMost(`${format}, directly ÷ piped`, direct.ms / piped.ms, 2)),
      atMost(
        'Highest peak resident memory',
        maxOf(loads.map(({ direct }) => (direct.peakBytes ?? NaN) / MB)),
        512,
        ' MB',
      ),
      atMost('Many files, zip ÷ folder', many['its zip'].ms / many['the folder'].ms, 1),
    ],
    figures: { loads, many },
  };
}
