/** Attribute constructors, and the names of constructed nodes. */
import { singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { stringVector } from '../../../vectors/reshape.js';
import type { Column } from '../../../vectors/vector.js';
import type { QName } from '../../../xml/handler.js';
import type { Sequence } from '../../../xquery/model/item.js';
import { constructAttribute } from '../../../xquery/trees/construct.js';
import { computedName } from '../../../xquery/trees/names.js';
import type { NameOfNode } from '../../algebra/plan.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import type { Builder } from '../operator.js';
import type { Run } from '../run.js';
import { joinedStrings } from '../values/atomize.js';
import { StrictOperator } from '../values/strict.js';

export function operandsOfName(name: NameOfNode<Physical>): Physical[] {
  return name.kind === 'computed' ? [name.value] : [];
}

/** Takes a computed name off the front of the operands' values. */
export function takeName(name: NameOfNode<Physical>, kind: 'element' | 'attribute', operands: Sequence[]): QName {
  return name.kind === 'static' ? name.name : computedName(operands.shift()!, kind, name.namespaces);
}

export class AttributeOperator extends StrictOperator<PhysicalOf<'attribute'>> {
  constructor(plan: PhysicalOf<'attribute'>, builder: Builder) {
    super(plan, builder, operandsOfName(plan.name).concat(plan.parts));
  }

  protected onSequences(operands: Sequence[]): Sequence {
    return [constructAttribute(takeName(this.plan.name, 'attribute', operands), operands)];
  }

  protected override onColumns(frame: Frame, operands: readonly Column[]): Column {
    if (!this.run.kernels) return super.onColumns(frame, operands);
    const names = operandsOfName(this.plan.name).length;
    const values = attributeValues(this.run, frame, operands.slice(names));
    return super.onColumns(frame, [...operands.slice(0, names), singleColumn(stringVector('strings', values))]);
  }
}

export function attributeValues(run: Run, frame: Frame, parts: readonly Column[]): readonly string[] {
  const [first = new Array<string>(frame.rows).fill(''), ...others] = parts.map((each) =>
    joinedStrings(run, frame, each, ' '),
  );
  return others.reduce((values, more) => values.map((value, row) => value + more[row]), first);
}
