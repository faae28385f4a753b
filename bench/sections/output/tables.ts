/** Tables out of XML: one from a file beside a script on sax, and all of a large document. */
import fs from 'node:fs';
import path from 'node:path';
import { maxOf } from '../../../basics/arrays.js';
import { inTurns, runProcess, runWithPeakMemory } from '../../engines/process.js';
import { TWIGDB } from '../../engines/twigdb.js';
import { bytesOf } from '../../inputs/inputs.js';
import { figure, MB, ratio, table } from '../../report/format.js';
import { atLeast, atMost, rightAnswers } from '../../report/targets.js';
import type { Bench, Report } from '../section.js';

export function tables({ inputs, twigdb, settings }: Bench): Report {
  const single = inputs.xmark('1');
  const folder = fs.mkdtempSync(path.join(settings.out, 'tables-'));
  const [ourFile, theirFile] = ['ours.csv', 'sax.csv'].map((name) => path.join(folder, name));
  try {
    // The script has no formula guard, which would change the phone numbers.
    const ourCommand = [...TWIGDB, 'table', single.file, '//person', '--no-formula-guard', '-o', ourFile];
    runProcess(ourCommand);
    const [header] = fs.readFileSync(ourFile, 'utf8').split('\r\n', 1);
    const { ours, script } = inTurns(settings.loads, {
      ours: ourCommand,
      script: [process.execPath, twigdb.probeFile('sax-people'), single.file, theirFile, header],
    });

    const { input: large, copies } = inputs.xmarkCopies();
    const sources = { 'the store': twigdb.store(large), 'the file': large.file };
    const exports = (
      [
        ['the store', 'parquet'],
        ['the store', 'csv'],
        ['the file', 'parquet'],
      ] as const
    ).map(([from, format], at) => {
      const to = path.join(folder, String(at));
      const run = runWithPeakMemory([...TWIGDB, 'tables', sources[from], '--to', to, '--format', format]);
      const bytes = bytesOf(to);
      fs.rmSync(to, { recursive: true });
      return {
        name: `\`tables\` of ${copies} copies, from ${from} to ${format}`,
        ms: run.ms,
        peakBytes: run.peakBytes,
        bytes,
      };
    });
    const runs = [
      { name: `\`table //person\` of ${single.name}, from the file to CSV`, ...ours!, bytes: bytesOf(ourFile) },
      { name: 'The same by a streaming script on `sax`', ...script!, bytes: bytesOf(theirFile) },
      ...exports,
    ];
    return {
      blocks: [
        table(
          ['Process', 'Time, s', 'Peak resident, MB', 'Output, MB'],
          runs.map(({ name, ms, peakBytes, bytes }) => [
            name,
            figure(ms / 1000),
            figure(ratio(peakBytes, MB)),
            figure(bytes / MB),
          ]),
        ),
      ],
      targets: [
        rightAnswers([['the CSV files are equal', fs.readFileSync(ourFile).equals(fs.readFileSync(theirFile))]]),
        atLeast('`table //person` against the script', script!.ms / ours!.ms, 1.5),
        atMost('`tables`, the highest peak', maxOf(exports.map(({ peakBytes }) => ratio(peakBytes, MB))), 512, ' MB'),
      ],
      figures: runs,
    };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
