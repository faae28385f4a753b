/** Our timings beside the peers': who is faster by how much, and whether the answers agree. */
import type { Peer } from '../engines/peers.js';
import type { Timing } from '../probes/queries.js';
import { geometricMean } from '../statistics.js';
import { factor, figure, ratio, table, type Figure } from './format.js';
import { rightAnswers, type Target } from './targets.js';

export const PEERS: readonly Peer[] = ['BaseX', 'Saxon'];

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

  /** An error of ours counts as the limit too, so that it can never improve a figure. */
  ourMs({ ours }: Row): Figure {
    return ours.failure ? this.#limitMs : this.ms(ours);
  }

  /** The geometric mean of the peer's time ÷ ours, without the queries on which the peer has an error. */
  speedUp(peer: Peer, ids = /./): number {
    const rows = this.#matching(ids).filter((row) => !isError(row[peer]));
    return geometricMean(rows.map((row) => ratio(this.ms(row[peer]), this.ourMs(row))));
  }

  /** Unknown if a peer did not run, or if both have an error. */
  fasterPeerMs(row: Row): Figure {
    const times = PEERS.filter((peer) => !isError(row[peer])).map((peer) => this.ms(row[peer]) ?? NaN);
    return times.reduce((least, time) => Math.min(least, time), Infinity);
  }

  /** How many of an engine's queries passed the limit. */
  timeouts(engine: Peer | 'ours'): number {
    return this.rows.filter((row) => this.ms(row[engine]) === this.#limitMs).length;
  }

  /** The ids of the queries on which a peer has an error. */
  errors(peer: Peer): string[] {
    return this.rows.filter((row) => isError(row[peer])).map(({ id }) => id);
  }

  cell(timing: Timing | undefined): string {
    if (isError(timing)) return 'error';
    return timing?.failure ? `> ${figure(this.#limitMs)}` : figure(timing?.ms);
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
    const rows = this.rows.map((row) => [
      row.id,
      this.cell(row.ours),
      ...PEERS.map((peer) => this.cell(row[peer])),
      ...PEERS.map((peer) => factor(this.ms(row[peer]), this.ourMs(row))),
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

export function isError(timing: Timing | undefined): boolean {
  return timing?.failure !== undefined && timing.failure !== 'timeout';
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
