/** The keys and probes of a join, in the form that an index compares. */
import { doubles } from '../../../basics/typed-arrays.js';
import { allRowsHave, singleColumn, trim, withVector } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemAt, positionsOf, sequenceAt } from '../../../vectors/items.js';
import { numberIn } from '../../../vectors/ranks.js';
import { numberVector } from '../../../vectors/reshape.js';
import type { Column } from '../../../vectors/vector.js';
import { deepHash } from '../../../xquery/functions/deep-hash.js';
import { XNode } from '../../../xquery/model/node.js';
import type { ComparisonKind, Match } from '../../algebra/plan.js';
import type { Physical } from '../../physical/plan.js';
import type { Run } from '../run.js';
import { atomizeColumn } from '../values/atomize.js';

export class JoinKeys {
  /** Numbers the nodes that are not stored. */
  readonly #foreignNodes = new Map<string, number>();

  constructor(private readonly run: Run) {}

  /** How the results of `comparable` are compared. */
  kindOf({ operator, rules }: Match<Physical>): ComparisonKind {
    return { operator, rules: rules === 'deep' || rules === 'node' ? 'value' : rules };
  }

  /** Null where the comparison does more than pair up values, or fails. */
  comparable({ rules }: Match<Physical>, frame: Frame, input: Column): Column | null {
    const { snapshot, context } = this.run;
    const column = trim(input, frame);
    if (rules === 'xpath1') return column;
    if (rules === 'node') return allRowsHave(column, 0, 1) ? this.#identities(column) : null;
    if (rules === 'deep') {
      const hashes = doubles(column.rows);
      for (let row = 0; row < column.rows; row++)
        hashes[row] = deepHash(sequenceAt(snapshot, column, row), context.defaultCollation);
      return singleColumn(numberVector('doubles', hashes));
    }
    const atomized = column.vector.kind === 'nodes' ? column : atomizeColumn(this.run, frame, column);
    return rules === 'value' && !allRowsHave(atomized, 0, 1) ? null : atomized;
  }

  #identities(column: Column): Column | null {
    const { snapshot } = this.run;
    const { vector } = column;
    if (vector.kind === 'nodes') return withVector(column, numberVector('doubles', positionsOf(snapshot, vector)));
    const numbers = doubles(vector.length);
    for (let i = 0; i < vector.length; i++) {
      const node = itemAt(snapshot, vector, i);
      if (!(node instanceof XNode)) return null;
      numbers[i] =
        node.tree === snapshot.tree ? node.order : -1 - numberIn(this.#foreignNodes, `${node.tree} ${node.order}`);
    }
    return withVector(column, numberVector('doubles', numbers));
  }
}
