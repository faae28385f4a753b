/** Inputs that are large in one way each: in bytes, in paths, and in documents. */
import fs from 'node:fs';
import path from 'node:path';
import { runProcess } from '../engines/process.js';
import { TWIGDB } from '../engines/twigdb.js';
import { order, orderReference, treebank } from '../inputs/generators.js';
import type { Input } from '../inputs/inputs.js';
import type { Timing } from '../probes/queries.js';
import { code, factor, figure, MB, ratio, table } from '../report/format.js';
import { atLeast, atMost, rightAnswers, worstAtMost } from '../report/targets.js';
import { median } from '../statistics.js';
import { loadTable } from './loads.js';
import type { Bench, Report } from './section.js';

/** A count is multiplied. Any other output is repeated, with a newline between the copies. */
function isMultiple(one: Timing, many: Timing, copies: number): boolean {
  if (one.bytes === undefined) return false;
  if (/^\d+$/.test(one.text ?? '')) return Number(many.text) === Number(one.text) * copies;
  return many.bytes === (one.bytes + 1) * copies - 1;
}

export function tenfold({ inputs, twigdb, settings }: Bench): Report {
  const { input: copied, copies } = inputs.xmarkCopies();
  const single = inputs.xmark('1');
  const queries = inputs.queries('xmark', /^(pattern|rebuild)-/);
  const loads = { one: twigdb.load(single), many: twigdb.load(copied) };
  const one = twigdb.time(single, queries, { streamed: true });
  const rerooted = queries.map(({ id, text }) => ({ id, text: text.replace(/^\/site\b/, '/sites/site') }));
  const many = twigdb.time(copied, rerooted, { streamed: true });
  const lookupText = '//person[@id = "person1234"]/name';
  const { lookup } = twigdb.time(copied, [{ id: 'lookup', text: lookupText }], { seconds: settings.repeat }).timings;
  const times = queries.map(({ id }) => ({ id, small: one.timings[id].ms, large: many.timings[id].ms }));
  const rows = [
    ...times.map(({ id, small, large }) => [
      id,
      figure(small),
      figure(large),
      factor(large, small),
      factor(many.timings[id].firstMs, one.timings[id].firstMs),
    ]),

    [code(lookupText), '', figure(lookup.ms), '', ''],
  ];
  return {
    blocks: [
      loadTable(single, { twigdb: loads.one }),
      loadTable(copied, { twigdb: loads.many }),
      table(['Query', 'One copy, ms', `${copies} copies, ms`, 'Growth', 'Growth of the first run'], rows),
    ],
    targets: [
      rightAnswers([
        ...times.map(({ id }): [string, boolean] => [id, isMultiple(one.timings[id], many.timings[id], copies)]),
        ['lookup', lookup.items === copies],
      ]),
      atMost('Growth of the load', loads.many.ms / loads.one.ms, 12),
      atMost('Peak resident memory of the load', ratio(loads.many.peakBytes, MB), 300, ' MB'),
      worstAtMost(
        'Growth of each query',
        times.map(({ id, small, large }) => [id, ratio(large, small)]),
        12,
      ),
      atMost('Peak resident memory of one process that runs them all', ratio(many.peakBytes, MB), 512, ' MB'),
      atMost('Warm lookup by `@id`', lookup.ms, 5, ' ms'),
    ],
    figures: { loads, one, many, lookup },
  };
}

export function manyPaths({ inputs, twigdb, peers, settings }: Bench): Report {
  const paths = settings.quick ? 3000 : 300_000;
  const { xml, nounsInNounPhrases } = treebank(paths);
  const input = inputs.generated(`treebank-${paths}`, () => xml);
  const loads = { twigdb: twigdb.load(input), BaseX: peers.loadBaseX(input) };
  const runs = Array.from({ length: 3 }, () =>
    runProcess([...TWIGDB, 'query', twigdb.store(input), 'count(//np//noun)']),
  );
  const countMs = median(runs.map(({ ms }) => ms));
  return {
    blocks: [loadTable(input, loads)],
    targets: [
      rightAnswers([['count', runs.every(({ output }) => Number(output) === nounsInNounPhrases)]]),
      atLeast('Load, against BaseX', ratio(loads.BaseX?.ms, loads.twigdb.ms), 1),
      atMost('`twigdb query` of `count(//np//noun)`, as a whole process', countMs, 1000, ' ms'),
    ],
    figures: { loads, countMs },
  };
}

export function folderOfOrders({ inputs, settings }: Pick<Bench, 'inputs' | 'settings'>): {
  input: Input;
  files: number;
} {
  const files = settings.quick ? 200 : 100_000;
  const input = inputs.cached(`orders-${files}`, (folder) => {
    fs.mkdirSync(folder);
    for (let index = 0; index < files; index++) fs.writeFileSync(path.join(folder, `${index}.xml`), order(index));
  });
  // No load should pay for bringing the files from the disk.
  for (const name of fs.readdirSync(input.file)) fs.readFileSync(path.join(input.file, name));
  return { input, files };
}

export function manyFiles({ inputs, twigdb, peers, settings }: Bench): Report {
  const { input, files } = folderOfOrders({ inputs, settings });
  const loads = { twigdb: twigdb.load(input), BaseX: peers.loadBaseX(input) };
  const wanted = Math.floor(files * 0.7);
  const text = `//order[reference = "${orderReference(wanted)}"]/string(@number)`;
  const { lookup } = twigdb.time(input, [{ id: 'lookup', text }], { seconds: settings.repeat }).timings;
  return {
    blocks: [loadTable(input, loads), `The lookup is ${code(text)}.`],
    targets: [
      rightAnswers([['lookup', lookup.text === String(wanted)]]),
      atLeast('Load, against BaseX', ratio(loads.BaseX?.ms, loads.twigdb.ms), 8),
      atMost('Warm lookup by value', lookup.ms, 5, ' ms'),
    ],
    figures: { loads, lookup },
  };
}
