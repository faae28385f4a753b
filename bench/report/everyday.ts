/** The everyday queries in brief: means for each document, and the queries on which a peer is much faster. */
import { PEERS, type Comparison, type Row } from './comparison.js';
import { code, factor, figure, isMeasured, ratio, table } from './format.js';
import { atLeast, atMost, type Findings } from './targets.js';

/** A query is slow if it takes more than this many times the faster peer's time, plus the slack. */
const SLOW_FACTOR = 3;
const SLOW_SLACK_MS = 2;
const SLOW = `slower than ${SLOW_FACTOR}× the faster peer plus ${SLOW_SLACK_MS} ms`;

export function everydayReport(byDocument: ReadonlyMap<string, Comparison>, all: Comparison): Findings {
  const slow = slowRows(all);
  const peersRan = all.rows.every((row) => PEERS.every((peer) => row[peer] !== undefined));
  return {
    blocks: [
      meansTable([...byDocument, ['**all**', all]]),
      ...peerErrors(all),
      ...(slow.length > 0 ? [slowTable(all, slow)] : []),
    ],
    targets: [
      all.answers(),
      atLeast('All queries, against BaseX', all.speedUp('BaseX'), 8),
      atLeast('All queries, against Saxon', all.speedUp('Saxon'), 4),
      ...[...byDocument].map(([name, each]) => atLeast(`${code(name)}, against Saxon`, each.speedUp('Saxon'), 2)),
      atMost(`Queries ${SLOW}`, peersRan ? slow.length : undefined, 0, ''),
    ],
  };
}

function meansTable(comparisons: readonly [string, Comparison][]): string {
  const engines = ['ours', ...PEERS] as const;
  const rows = comparisons.map(([name, each]) => [
    name,
    figure(each.rows.length),
    ...PEERS.map((peer) => figure(each.speedUp(peer), '×')),
    ...engines.map((engine) => figure(each.rows.some((row) => row[engine]) ? each.timeouts(engine) : undefined)),
  ]);
  const limits = ['twigdb', ...PEERS].map((engine) => `${engine} at the limit`);
  return table(['Geometric mean on', 'Queries', ...PEERS.map((peer) => `${peer} ÷ twigdb`), ...limits], rows);
}

function peerErrors(all: Comparison): string[] {
  return PEERS.filter((peer) => all.errors(peer).length > 0).map(
    (peer) => `${peer} has an error on ${all.errors(peer).map(code).join(', ')}, which its means leave out.`,
  );
}

/** The worst first. */
function slowRows(all: Comparison): Row[] {
  const lag = (row: Row): number => ratio(all.ourMs(row), all.fasterPeerMs(row));
  const isSlow = (row: Row): boolean => {
    const peerMs = all.fasterPeerMs(row);
    return isMeasured(peerMs) && all.ourMs(row)! > SLOW_FACTOR * peerMs + SLOW_SLACK_MS;
  };
  return all.rows.filter(isSlow).sort((a, b) => lag(b) - lag(a));
}

function slowTable(all: Comparison, slow: readonly Row[]): string {
  const rows = slow.map((row) => [
    row.id,
    all.cell(row.ours),
    ...PEERS.map((peer) => all.cell(row[peer])),
    factor(all.ourMs(row), all.fasterPeerMs(row)),
  ]);
  return table([`Queries ${SLOW}`, 'twigdb, ms', ...PEERS.map((peer) => `${peer}, ms`), 'twigdb ÷ the faster'], rows);
}
