/** The relational experiment of the axis partitioning paper (section 6.1): the major axes from SCENE, in PostgreSQL. */
import type pg from 'pg';
import { Postgres, WHY_NO_POSTGRES } from '../../engines/postgres.js';
import { runProcess } from '../../engines/process.js';
import { TWIGDB } from '../../engines/twigdb.js';
import { figure, table } from '../../report/format.js';
import { rightAnswers } from '../../report/targets.js';
import { SetupError } from '../../settings.js';
import { needsAnotherRun, warmTime } from '../../statistics.js';
import type { Bench, Report } from '../section.js';

/** How each axis compares `pre` and `post` of a result with those of its context. */
const AXES = { ancestor: ['<', '>'], descendant: ['>', '<'], preceding: ['<', '<'], following: ['>', '>'] };
type Axis = keyof typeof AXES;

const PARTITIONS = [1, 2, 4, 8, 16, 32, 64, 128, 256];

interface Timed {
  /** Undefined past the limit. */
  readonly ms?: number;
  readonly nodes?: number;
}

/** The paper's listing, which knows only the plane. Its plays were one document, so ours need the test of `doc`. */
function paperSql(axis: Axis, partitioned: boolean): string {
  const [pre, post] = AXES[axis];
  const grid = `a.part = c.part AND b.pre ${pre}= a.pre AND b.post ${post}= a.post AND n.part = b.part AND`;
  return `SELECT DISTINCT n.* FROM node c, node n${partitioned ? ', part a, part b' : ''} WHERE ${partitioned ? grid : ''}
    c.name = 'SCENE' AND n.type = 'element' AND n.doc = c.doc AND n.pre ${pre} c.pre AND n.post ${post} c.post ORDER BY n.pre`;
}

/** The rows are counted in the server, so sending them is left out. */
async function timeSql(client: pg.Client, sql: string, seconds: number): Promise<Timed> {
  const times: number[] = [];
  let nodes: number | undefined;
  while (times.length === 0 || (times.reduce((a, b) => a + b) < seconds * 1000 && needsAnotherRun(times, seconds))) {
    const started = performance.now();
    try {
      nodes = Number((await client.query(`SELECT count(*) FROM (${sql}) found`)).rows[0].count);
    } catch (error) {
      if ((error as pg.DatabaseError).code === '57014') return {};
      throw error;
    }
    times.push(performance.now() - started);
  }
  return { ms: warmTime(times), nodes };
}

export async function relational({ inputs, twigdb, settings }: Bench): Promise<Report> {
  if (WHY_NO_POSTGRES) throw new SetupError(`${WHY_NO_POSTGRES}. Install Debian's postgresql.`);
  const plays = inputs.shakespeare();
  const store = twigdb.store(plays);
  const axes = Object.keys(AXES) as Axis[];
  const xpath = (axis: Axis): string => `//SCENE/${axis}::*`;
  const { timings } = twigdb.time(
    plays,
    axes.map((axis) => ({ id: axis, text: `count(${xpath(axis)})` })),
  );
  const expected = axes.map((axis) => Number(runProcess([...TWIGDB, 'query', store, `count(${xpath(axis)})`]).output));

  const rows: { label: string; parts?: number; timed: Timed[] }[] = [];
  const postgres = new Postgres();
  try {
    await postgres.start();
    const { address, client } = await postgres.newDatabase();
    await client.query(`SET statement_timeout = ${settings.limit * 1000}`);
    const measure = async (partitioned: boolean): Promise<Timed[]> => {
      const flags = partitioned ? [] : ['--no-partitions'];
      const ours = axes.map((axis) => runProcess([...TWIGDB, 'sql', xpath(axis), ...flags]).output);
      const timed: Timed[] = [];
      for (const sql of [...axes.map((axis) => paperSql(axis, partitioned)), ...ours])
        timed.push(await timeSql(client, sql, settings.briefRepeat));
      return timed;
    };
    for (const count of settings.quick ? [16] : PARTITIONS) {
      runProcess([
        ...TWIGDB,
        'tables',
        store,
        '--layout',
        'nodes',
        '--partitions',
        `${count}`,
        '--to',
        address,
        '--replace',
      ]);
      if (rows.length === 0) rows.push({ label: 'not used', timed: await measure(false) });
      const parts = Number((await client.query('SELECT count(*) FROM part')).rows[0].count);
      rows.push({ label: `${count} (${parts} rows)`, timed: await measure(true) });
    }
  } finally {
    await postgres.stop();
  }

  const times = (title: string, from: number): string[][] =>
    rows.map(({ label, timed }) => [
      `${title}, partitions ${label}`,
      ...timed.slice(from, from + axes.length).map(({ ms }) => figure(ms)),
    ]);
  return {
    blocks: [
      table(
        ['Milliseconds from `//SCENE`', ...axes],
        [
          ...times("The paper's SQL", 0),
          ...times('`twigdb sql`', axes.length),
          ['twigdb itself', ...axes.map((axis) => figure(timings[axis].ms))],
        ],
      ),
    ],
    targets: [
      rightAnswers(
        rows.flatMap(({ label, timed }) =>
          timed.flatMap(({ nodes }, at): [string, boolean][] =>
            nodes === undefined
              ? []
              : [[`${axes[at % axes.length]} with ${label}`, nodes === expected[at % axes.length]]],
          ),
        ),
      ),
    ],
    figures: { rows, timings },
  };
}
