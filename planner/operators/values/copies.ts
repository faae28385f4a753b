import type { Frame } from '../../../vectors/frame.js';
import type { Column } from '../../../vectors/vector.js';
import { copiesPlainly } from '../../../xquery/syntax/module.js';
import type { Run } from '../run.js';

/** About what a constructed node takes, with its value. */
const BYTES_PER_NODE = 160;
/** Copying a node takes as long as handling so many items, and a batch should stay short. */
const ITEMS_PER_NODE = 32;

/** Call before a constructor copies its content, since it cannot pause or be stopped. */
export function admitCopies(run: Run, frame: Frame, content: readonly Column[]): void {
  const { snapshot, module } = run;
  // Content is shared unless its namespaces must change.
  if (copiesPlainly(module)) return;
  let nodes = 0;
  for (const { vector, rows, starts, ends } of content) {
    if (vector.kind !== 'nodes') continue;
    for (let row = 0; row < rows; row++) {
      for (let i = starts[row]; i < ends[row]; i++) {
        const cursor = snapshot.cursor(vector.paths[i]);
        nodes += cursor.end(vector.ordinals[i]) - cursor.pre(vector.ordinals[i]);
      }
      if (rows > 1) frame.admit(nodes * ITEMS_PER_NODE);
    }
  }
  run.hold('constructor', nodes * BYTES_PER_NODE);
}
