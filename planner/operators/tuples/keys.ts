/** The keys of `order by` and `group by`. */
import { TwigError } from '../../../errors.js';
import type { Task } from '../../../reconstruct/sink.js';
import type { Column } from '../../../reconstruct/vector.js';
import type { Plan } from '../../algebra/plan.js';
import { allRowsHave } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { evaluate, placed } from '../evaluate.js';
import { atomizeColumn } from '../values/atomize.js';

/** Each key is one atomic value, or none. */
export function* evaluateKeys(plans: readonly Plan[], frame: Frame, clause: string): Task<Column[]> {
  const keys: Column[] = [];
  for (const plan of plans) {
    try {
      const key = atomizeColumn(frame, yield* evaluate(plan, frame));
      if (!allRowsHave(key, 0, 1))
        throw new TwigError('XPTY0004', `A key of "${clause}" has several values. Pick one with [1], or join them.`);
      keys.push(key);
    } catch (error) {
      throw placed(error, plan, frame.run);
    }
  }
  return keys;
}
