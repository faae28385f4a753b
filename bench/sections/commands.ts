/** Short commands as whole processes: a first query, and one small change. Neither should depend on the store's size. */
import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import path from 'node:path';
import { runProcess } from '../engines/process.js';
import { TWIGDB } from '../engines/twigdb.js';
import { order } from '../inputs/generators.js';
import { figure, table } from '../report/format.js';
import { atMost, rightAnswers } from '../report/targets.js';
import { median } from '../statistics.js';
import type { Bench, Report } from './section.js';

/** Medians of two measurements that take turns, so that a slow moment hits both. The first round warms up. */
function inTurns(rounds: number, first: () => number, second: () => number): [number, number] {
  const times = Array.from({ length: rounds + 1 }, () => [first(), second()]).slice(1);
  return [median(times.map(([ms]) => ms)), median(times.map(([, ms]) => ms))];
}

export function commands({ inputs, twigdb, settings }: Bench): Report {
  const input = inputs.xmark('1');
  const [{ id, text }] = inputs.queries('xmark', /^xmark-q1$/);
  const query = [...TWIGDB, 'query', twigdb.store(input), text];
  const digest = createHash('sha256').update(runProcess(query).output.replace(/\n$/, '')).digest('hex');
  // Where this variable is set, reading the certificates would hide much of our own time.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const [nodeMs, queryMs] = inTurns(
    settings.quick ? 1 : 31,
    () => runProcess([process.execPath, '-e', '0'], undefined, env).ms,
    () => runProcess(query, undefined, env).ms,
  );

  const small = inputs.generated('order', () => order(0));
  const add = (store: string): number => {
    const { ms } = runProcess([...TWIGDB, 'load', store, small.file]);
    runProcess([...TWIGDB, 'remove', store, path.basename(small.file)]);
    return ms;
  };
  // These changes leave traces, so other sections must not get this store. The other is empty after the first round.
  const full = twigdb.store({ ...input, name: 'changed' });
  const empty = path.join(path.dirname(full), 'empty.twig');
  rmSync(empty, { recursive: true, force: true });
  const [emptyMs, fullMs] = inTurns(
    settings.quick ? 1 : 9,
    () => add(empty),
    () => add(full),
  );

  const rows = [
    ['`node -e 0`', figure(nodeMs)],
    [`\`twigdb query\` of ${id} on ${input.name}`, figure(queryMs)],
    ['`twigdb load` of 2 KB into an empty store', figure(emptyMs)],
    [`\`twigdb load\` of 2 KB into the store of ${input.name}`, figure(fullMs)],
  ];
  return {
    blocks: [table(['Process', 'Median, ms'], rows)],
    targets: [
      rightAnswers([[id, digest === inputs.answers(input).get(id)]]),
      atMost('`twigdb query` ÷ `node -e 0`', queryMs / nodeMs, 1.6),
      atMost('Adding to the full store ÷ adding to the empty one', fullMs / emptyMs, 2),
    ],
    figures: { nodeMs, queryMs, emptyMs, fullMs },
  };
}
