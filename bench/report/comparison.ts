/** Our timings beside the peers': who is faster by how much, and whether the answers agree. */
import type { Peer } from '../engines/peers.js';
import type { Timing } from '../probes/queries.js';
import { geometricMean } from '../statistics.js';
import { factor, figure, ratio, table, type Figure } from './format.js';
import { rightAnswers, type Target } from './targets.js';

const PEERS: readonly Peer[] = ['BaseX', 'Saxon'];

export interface Row extends Readonly<Partial<Record<Peer, Timing>>> {
  readonly id: string;
  readonly ours: Timing;
  /** The digest of the right answer, if it is known. */
  readonly expected?: string;
}

export class Comparison {
  readonly rows: readonly Row[];
  readonly #limitMs: number;

  constructor(rows: readonly Row[], limitSeconds: number) {
    this.rows = rows;
    this.#limitMs = limitSeconds * 1000;
  }

  /** A query that was given up counts as the limit. */
  ms(timing: Timing | undefined): Figure {
    if (timing?.failure === 'timeout') return this.#limitMs;
    return timing?.ms && Math.min(timing.ms, this.#limitMs);
  }

  /** The geometric mean of the peer's time ÷ ours. A query on which either has an error leaves it unknown. */
  speedUp(peer: Peer, ids = /./): number {
    return geometricMean(this.#matching(ids).map((row) => ratio(this.ms(row[peer]), this.ms(row.ours))));
  }

  ourTimes(ids: RegExp): [string, Figure][] {
    return this.#matching(ids).map(({ id, ours }) => [id, this.ms(ours)]);
  }

  /** Our milliseconds less the peer's. */
  lags(peer: Peer): [string, Figure][] {
    return this.rows.map((row) => [row.id, (this.ms(row.ours) ?? NaN) - (this.ms(row[peer]) ?? NaN)]);
  }

  /** Without a known answer, ours must be that of a peer. A query that nobody else answered is left out. */
  answers(): Target {
    const judged = this.rows.filter((row) => row.ours.failure || references(row).length > 0);
    return rightAnswers(judged.map((row) => [row.id, references(row).includes(row.ours.digest ?? '')]));
  }

  table(): string {
    const cell = (timing: Timing | undefined): string =>
      timing?.failure === 'timeout' ? `> ${figure(this.#limitMs)}` : timing?.failure ? 'error' : figure(timing?.ms);
    const rows = this.rows.map((row) => [
      row.id,
      cell(row.ours),
      ...PEERS.map((peer) => cell(row[peer])),
      ...PEERS.map((peer) => factor(this.ms(row[peer]), this.ms(row.ours))),
      remark(row),
    ]);
    const means = ['**geometric mean**', '', '', '', ...PEERS.map((peer) => figure(this.speedUp(peer), '×')), ''];
    const head = ['Query', 'twigdb, ms', 'BaseX, ms', 'Saxon, ms', 'BaseX ÷ twigdb', 'Saxon ÷ twigdb', 'Answer'];
    return table(head, [...rows, means]);
  }

  #matching(ids: RegExp): Row[] {
    return this.rows.filter(({ id }) => ids.test(id));
  }
}

function references(row: Row): string[] {
  return row.expected ? [row.expected] : PEERS.flatMap((peer) => row[peer]?.digest ?? []);
}

function remark(row: Row): string {
  const { failure, digest = '' } = row.ours;
  if (failure) return failure.replace(/\s+/g, ' ');
  if (references(row).length === 0) return 'unchecked';
  if (!references(row).includes(digest)) return '**wrong**';
  const dissenters = PEERS.filter((peer) => row[peer]?.digest && row[peer].digest !== digest);
  return dissenters.length > 0 ? `${dissenters.join(' and ')}: other bytes` : 'same';
}
