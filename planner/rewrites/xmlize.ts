/** `<r>{//a}</r>` → printed as it is evaluated, with no tree. Not for a constructor that the query goes on to look into. */
import { XML_NAMESPACE } from '../../xml/names.js';
import { MAPS_AND_ARRAYS, TAG_NODES } from '../algebra/facts.js';
import type { Plan } from '../algebra/plan.js';
import { mapInputs } from '../algebra/traverse.js';
import type { Scope } from './optimize.js';

/** The attribute constructors come first, and none is `xml:id`, whose value is normalised. */
function hasPlainTag({ inputs }: Plan): boolean {
  return inputs.every((input, i) => {
    if (input.kind !== 'attribute') return true;
    return (
      (i === 0 || inputs[i - 1].kind === 'attribute') &&
      !(input.name.uri === XML_NAMESPACE && input.name.local === 'id')
    );
  });
}

export function xmlize(root: Plan, { facts, program, module }: Scope): Plan {
  const printed = (plan: Plan): Plan => {
    const last = plan.inputs.length - 1;
    switch (plan.kind) {
      case 'element': {
        if (!hasPlainTag(plan)) return plan;
        const streamed = plan.inputs.every(
          (input) => input.kind === 'attribute' || (facts.yields(input) & (TAG_NODES | MAPS_AND_ARRAYS)) === 0,
        );
        return { ...mapInputs(plan, printed), printed: true, streamed };
      }
      case 'sequence':
      case 'focus':
        return mapInputs(plan, printed);
      case 'if':
        return mapInputs(plan, (input, i) => (i % 2 === 1 || i === last ? printed(input) : input));
      case 'map':
      case 'flwor':
        return plan.kind === 'map' && plan.path
          ? plan
          : mapInputs(plan, (input, i) => (i === last ? printed(input) : input));
      default:
        return plan;
    }
  };
  return root === program.body && module.copyMode.preserve && module.copyMode.inherit ? printed(root) : root;
}
