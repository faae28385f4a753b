/** Loads as whole processes, into new stores, beside BaseX. */
import { typicalLoad, type Load } from '../engines/process.js';
import { bytesOf, type Input } from '../inputs/inputs.js';
import { figure, MB, ratio, table } from '../report/format.js';
import { atLeast, atMost } from '../report/targets.js';
import type { Bench, Report } from './section.js';

export function loadTable(input: Input, loads: Readonly<Record<string, Load | undefined>>): string {
  const inputBytes = bytesOf(input.file);
  const rows = Object.entries(loads).map(([name, load]) => [
    name,
    figure(ratio(load?.ms, 1000)),
    figure(ratio(load?.peakBytes, MB)),
    figure(ratio(load?.storeBytes, MB)),
    figure(ratio(load?.storeBytes, inputBytes)),
  ]);
  const title = `Load of ${input.name}, ${figure(inputBytes / MB, ' MB')}`;
  return table([title, 'Time, s', 'Peak resident, MB', 'Store, MB', 'Store ÷ input'], rows);
}

export function load({ inputs, twigdb, peers, settings }: Bench): Report {
  const measure = (input: Input): Record<'one' | 'two' | 'sax' | 'ours', Load> & { input: Input; basex?: Load } => {
    const flagSets = [['--threads', '1'], ['--threads', '2'], ['--parser', 'sax'], []];
    const [one, two, sax, ours] = flagSets.map((flags) => typicalLoad(settings.loads, () => twigdb.load(input, flags)));
    return { input, one, two, sax, ours, basex: peers.loadBaseX(input, settings.loads) };
  };
  const [xmark, kanjidic] = [inputs.xmark('1'), inputs.kanjidic()].map(measure);
  return {
    blocks: [
      ...[xmark, kanjidic].map(({ input, ours, one, two, sax, basex }) =>
        loadTable(input, {
          twigdb: ours,
          'twigdb, 1 thread': one,
          'twigdb, 2 threads': two,
          'twigdb, `sax` alone': sax,
          BaseX: basex,
        }),
      ),
      `Runs of each load: ${settings.loads}. The time is their median, and the peak their highest.`,
    ],
    targets: [
      atLeast('XMark, against BaseX', ratio(xmark.basex?.ms, xmark.ours.ms), 8),
      atLeast('XMark, two threads against one', xmark.one.ms / xmark.two.ms, 1.5),
      atMost('XMark, peak resident memory', ratio(xmark.ours.peakBytes, MB), 300, ' MB'),
      atMost('XMark, store ÷ input', xmark.ours.storeBytes / bytesOf(xmark.input.file), 0.65, ''),
      atLeast('kanjidic, against BaseX', ratio(kanjidic.basex?.ms, kanjidic.ours.ms), 5),
      atMost('kanjidic, store ÷ input', kanjidic.ours.storeBytes / bytesOf(kanjidic.input.file), 0.35, ''),
    ],
    figures: { xmark, kanjidic },
  };
}
