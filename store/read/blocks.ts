/** The decoded blocks that a cursor hands to operators and writers. */
export { IdBlock } from '../segments/id-block.js';
export { Probe, type ValueRange } from '../segments/synopsis.js';
export { ValueBlock } from '../segments/value-block.js';
