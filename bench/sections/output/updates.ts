/** Updates of a large store, query unfolding, and editing a file beside xmlstarlet. */
import fs from 'node:fs';
import path from 'node:path';
import { maxOf } from '../../../basics/arrays.js';
import { findProgram } from '../../engines/loopback.js';
import { inTurns, runProcess, runWithPeakMemory, type Finished } from '../../engines/process.js';
import { TWIGDB } from '../../engines/twigdb.js';
import { code, figure, MB, ratio, table } from '../../report/format.js';
import { atLeast, atMost, rightAnswers } from '../../report/targets.js';
import type { Bench, Report } from '../section.js';

const DELETE = 'delete node //mail';
const UNFOLD = '//person[address/country = "Peru"]';

export function updates({ inputs, twigdb, settings }: Bench): Report {
  const single = inputs.xmark('1');
  const folder = fs.mkdtempSync(path.join(settings.out, 'updates-'));
  const [ourFile, theirFile, unfolded] = ['ours.xml', 'theirs.xml', 'unfolded.xml'].map((name) =>
    path.join(folder, name),
  );
  const ask = (source: string, query: string): string => runProcess([...TWIGDB, 'query', source, query]).output.trim();
  try {
    const xmlstarlet = findProgram('xmlstarlet');
    const { ours, theirs } = inTurns(settings.loads, {
      ours: [...TWIGDB, 'update', single.file, DELETE, '-o', ourFile],
      // Without -P it would indent the document anew.
      theirs: xmlstarlet
        ? ['sh', '-c', '"$0" ed -P -d //mail "$1" > "$2"', xmlstarlet, single.file, theirFile]
        : undefined,
    });
    const exportOf = (file: string): string => ask(file, '/');

    const { input, copies } = inputs.xmarkCopies();
    // These changes leave traces, so other sections must not get this store.
    const large = { ...input, name: 'updated' };
    const load = twigdb.load(large);
    const store = twigdb.store(large);
    const [matches, nodesLeft] = [`count(${UNFOLD})`, 'count(//*) - count(//mail/descendant-or-self::*)'].map((query) =>
      ask(store, query),
    );
    const [fromStore, fromFile] = [store, input.file].map((source) =>
      runWithPeakMemory([...TWIGDB, 'query', source, UNFOLD, '--with-ancestors', '-o', unfolded]),
    );
    const name = '(//person[@id = "person77"])[1]/name';
    const { value } = inTurns(settings.loads, {
      value: [...TWIGDB, 'update', store, `replace value of node ${name} with "New"`],
    });
    const deletion = runWithPeakMemory([...TWIGDB, 'update', store, DELETE]);
    const edit = runWithPeakMemory([...TWIGDB, 'update', input.file, DELETE, '-o', path.join(folder, 'large.xml')]);

    const runs: [string, Pick<Finished, 'ms' | 'peakBytes'> | undefined][] = [
      [`${code(DELETE)} on ${single.name}, from file to file`, ours],
      ['The same by `xmlstarlet ed`', theirs],
      [`Loading ${copies} copies`, load],
      ['Replacing one value in that store', value],
      [`${code(DELETE)} in that store`, deletion],
      [`${code(DELETE)} on ${copies} copies, from file to file`, edit],
      [`${code(`--with-ancestors '${UNFOLD}'`)} on that store`, fromStore],
      ['The same on the file', fromFile],
    ];
    return {
      blocks: [
        table(
          ['Process', 'Time, s', 'Peak resident, MB'],
          runs.map(([what, run]) => [what, figure(ratio(run?.ms, 1000)), figure(ratio(run?.peakBytes, MB))]),
        ),
      ],
      targets: [
        rightAnswers([
          ...(theirs
            ? [['the edited files are equal', exportOf(ourFile) === exportOf(theirFile)] as [string, boolean]]
            : []),
          ['the value', ask(store, `string(${name})`) === 'New'],
          ['the deletion', ask(store, 'count(//*)') === nodesLeft],
          ['the ancestors', ask(unfolded, 'count(/*/site/people/person)') === matches],
        ]),
        atLeast('Editing a file, against `xmlstarlet ed`', ratio(theirs?.ms, ours!.ms), 1),
        atMost('Replacing one value ÷ a load', value!.ms / load.ms, 0.1),
        atMost(
          `${copies} copies, the highest peak`,
          maxOf([deletion, edit, fromStore, fromFile].map(({ peakBytes }) => ratio(peakBytes, MB))),
          512,
          ' MB',
        ),
      ],
      figures: runs,
    };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
