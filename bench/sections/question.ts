/** One question to a file that is in no store, as a whole process, beside xmllint and pugixml. */
import fs from 'node:fs';
import path from 'node:path';
import { inTurns, runWithPeakMemory, type Finished } from '../engines/process.js';
import { TWIGDB } from '../engines/twigdb.js';
import type { Input } from '../inputs/inputs.js';
import { code, factor, figure, MB, ratio, table } from '../report/format.js';
import { atLeast, atMost, rightAnswers, type Target } from '../report/targets.js';
import type { Bench, Report } from './section.js';

/** Each gives one number or string, which all three programs print alike. */
const QUESTIONS = {
  count: 'count(//item)',
  lookup: 'string(//person[@id = "person1234"]/name)',
  'tree pattern': 'count(//person[address/country = "Peru"])',
};

/** Making a temporary file changes the time stamp of its folder, even if it is removed again. */
function fromPipe({ file }: Input, xpath: string, out: string): Finished & { usedDisk: boolean } {
  const folder = fs.mkdtempSync(path.join(out, 'temporary-'));
  try {
    const before = fs.statSync(folder).mtimeMs;
    const script = 'file=$1 folder=$2; shift 2; cat "$file" | TMPDIR=$folder "$@"';
    const run = runWithPeakMemory(['sh', '-c', script, 'sh', file, folder, ...TWIGDB, 'query', '-', xpath]);
    return { ...run, usedDisk: fs.statSync(folder).mtimeMs !== before };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

export function question({ inputs, peers, settings }: Bench): Report {
  const single = inputs.xmark('1');
  const [xmllint, pugixml] = [peers.asker('xmllint'), peers.asker('pugixml')];
  const asked = Object.entries(QUESTIONS).map(([id, xpath]) => {
    const { ours, lint, pugi } = inTurns(settings.loads, {
      ours: [...TWIGDB, 'query', single.file, xpath],
      lint: xmllint?.(single.file, xpath),
      pugi: pugixml?.(single.file, xpath),
    });
    return { id, xpath, ours: ours!, lint, pugi };
  });

  const { input: large, copies } = inputs.xmarkCopies();
  const pattern = asked.at(-1)!;
  const withThreads = (threads: string): string[] => [
    ...TWIGDB,
    'query',
    large.file,
    pattern.xpath,
    '--threads',
    threads,
  ];
  const { one, two } = inTurns(1, { one: withThreads('1'), two: withThreads('2') });
  const piped = fromPipe(large, pattern.xpath, settings.out);
  const largeRuns = Object.entries({
    'from a file, 1 thread': one!,
    'from a file, 2 threads': two!,
    'from a pipe': piped,
  });

  const costs = (run?: Finished): string[] => [figure(ratio(run?.ms, 1000)), figure(ratio(run?.peakBytes, MB))];
  const diskTarget: Target = {
    what: `${copies} copies from a pipe, temporary files`,
    wanted: 'none',
    measured: piped.usedDisk ? 'some' : 'none',
    verdict: piped.usedDisk ? 'missed' : 'met',
  };
  return {
    blocks: [
      table(
        [
          `Question to ${single.name}`,
          ...['twigdb', 'xmllint', 'pugixml'].flatMap((name) => [`${name}, s`, `${name}, MB`]),
          'pugixml ÷ twigdb',
        ],
        asked.map(({ xpath, ours, lint, pugi }) => [
          code(xpath),
          ...[ours, lint, pugi].flatMap(costs),
          factor(pugi?.ms, ours.ms),
        ]),
      ),
      table(
        [`The tree pattern on ${copies} copies`, 'Time, s', 'Peak resident, MB'],
        largeRuns.map(([name, run]) => [name, ...costs(run)]),
      ),
      `Runs of each question to ${single.name}: ${settings.loads}. The time is their median, and the peak their highest.`,
    ],
    targets: [
      rightAnswers([
        ...asked.flatMap(({ id, ours, lint, pugi }) =>
          [lint, pugi].flatMap((peer): [string, boolean][] => (peer ? [[id, peer.output === ours.output]] : [])),
        ),
        ...largeRuns.map(([name, { output }]): [string, boolean] => [
          name,
          Number(output) === copies * Number(pattern.ours.output),
        ]),
      ]),
      ...asked.flatMap(({ id, ours, lint }) => [
        atLeast(`The ${id}, against xmllint`, ratio(lint?.ms, ours.ms), 2),
        atMost(`The ${id}, our memory ÷ xmllint's`, ratio(ours.peakBytes, lint?.peakBytes), 0.5, ''),
      ]),
      atLeast(`${copies} copies, two threads against one`, one!.ms / two!.ms, 1.5),
      atMost(`${copies} copies from a pipe, peak resident memory`, ratio(piped.peakBytes, MB), 300, ' MB'),
      diskTarget,
    ],
    figures: { asked, one, two, piped },
  };
}
