/** What passes through the queue: descriptions of work. Whatever is large, or may hold XML, goes through the store. */
import manifest from '../package.json' with { type: 'json' };
import type { Briefing } from '../planner/crew/briefing.js';
import type { Assignment, PartOutcome, Stretch } from '../planner/operators/crew.js';
import { FORMAT_VERSION } from '../store/backends/format.js';
import type { InputFile } from '../store/load/inputs/input-file.js';
import type { LoadOptions } from '../store/load/options.js';
import type { PlainError } from '../store/plain-error.js';
import type { SharedState } from '../store/read/store-state.js';
import type { DocumentRange, RangeScan, ScanOrder } from '../xml/cutting/ranges.js';
import type { InputOptions } from '../xml/options.js';
import type { Share } from './share.js';
import type { Parcel } from './parcels.js';

export const QUEUE_NAME = 'twigdb';

/** Each worker plans a query for itself, so all must run the same code. */
export const VERSION = `${manifest.version} (format ${FORMAT_VERSION})`;

export type ShareOptions = InputOptions & Pick<LoadOptions, 'skipBad' | 'parser'>;

export interface PartSetup {
  readonly state: SharedState;
  readonly briefing: Briefing;
  readonly assignment: Assignment;
}

export type Work =
  | { readonly kind: 'scan'; readonly file: InputFile; readonly order: ScanOrder }
  | {
      readonly kind: 'load';
      readonly files: readonly { readonly name: string; readonly file: InputFile }[];
      readonly range: DocumentRange | undefined;
      readonly options: ShareOptions;
      readonly prefix: string;
    }
  /** All parts with the same `number` in a run have the same `PartSetup`. */
  | { readonly kind: 'part'; readonly number: number; readonly setup: Parcel; readonly stretch: Stretch };

export interface Results {
  scan: RangeScan;
  load: Share;
  part: PartOutcome;
}

/** A fault of the input is an outcome. A fault of the worker or its server fails the job, which is then tried again. */
export type Outcome = { readonly result: unknown } | { readonly error: PlainError };

export interface JobData {
  /** Every version reads this field in this way. */
  readonly version: string;
  /** One load or query. */
  readonly run: string;
  readonly store: string;
  readonly work: Parcel;
}

/** The coordinator keeps this key alive. Once it is gone, workers drop the run's jobs. */
export function runKey(run: string): string {
  return `twigdb:run:${run}`;
}

/** What a job returns if its run's key was gone. */
export const DROPPED = 'dropped';
