/** A section measures one topic, and gives the text of its part of the page. */
import type { Peers } from '../engines/peers.js';
import type { Twigdb } from '../engines/twigdb.js';
import type { Inputs } from '../inputs/inputs.js';
import type { Findings } from '../report/targets.js';
import type { Pace, Settings } from '../settings.js';

export interface Bench {
  readonly settings: Settings;
  readonly inputs: Inputs;
  readonly twigdb: Twigdb;
  readonly peers: Peers;
}

export interface Report extends Findings {
  /** The unrounded measurements, which are stored as JSON. */
  readonly figures: unknown;
  /** If it is not that of the settings. */
  readonly pace?: Pace;
}

export type Section = (bench: Bench) => Report | Promise<Report>;
