/** The entry of a query's worker thread. It answers each part with its outcome, in order. */
import { parentPort, workerData } from 'node:worker_threads';
import type { Assignment } from '../operators/crew.js';
import { openShared } from '../../store/view.js';
import { Hand } from './briefing.js';
import type { PartMessage, ThreadBriefing } from './thread-crew.js';
import { outputMaker } from '../../reconstruct/output-recipe.js';

/** Parts follow each other through the store, so few blocks are needed twice. */
const CACHE_BYTES = 24 << 20;

const port = parentPort!;
const { state, briefing } = workerData as ThreadBriefing;
const snapshot = await openShared(state, CACHE_BYTES);
const hand = new Hand(snapshot, briefing, briefing.output && (await outputMaker(snapshot, briefing.output)));
const assignments: Assignment[] = [];

port.on('message', ({ number, assignment, stretch }: PartMessage) => {
  const outcome = hand.run((assignments[number] ??= assignment!), stretch);
  // A small chunk may lie in Node's pool, which is not this result's to give away.
  const chunks = outcome.kind === 'done' ? (outcome.printed?.chunks ?? []) : [];
  const buffers = chunks
    .map(({ buffer }) => buffer as ArrayBuffer)
    .filter((buffer) => buffer.byteLength > Buffer.poolSize);
  port.postMessage(outcome, buffers);
});
port.postMessage('ready');
