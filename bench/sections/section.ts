/** A section measures one topic, and gives the text of its part of the page. */
import type { Peers } from '../engines/peers.js';
import type { Twigdb } from '../engines/twigdb.js';
import type { Inputs } from '../inputs/inputs.js';
import type { Target } from '../report/targets.js';
import type { Settings } from '../settings.js';

export interface Bench {
  readonly settings: Settings;
  readonly inputs: Inputs;
  readonly twigdb: Twigdb;
  readonly peers: Peers;
}

export interface Report {
  /** Tables and paragraphs in Markdown. */
  readonly blocks: readonly string[];
  readonly targets: readonly Target[];
  /** The unrounded measurements, which are stored as JSON. */
  readonly figures: unknown;
}

export type Section = (bench: Bench) => Report;
