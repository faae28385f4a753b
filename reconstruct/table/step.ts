/** The names below a table's rows, as one tree. Rows on different paths, and constructed rows, share its steps. */

import type { QName } from '../../xml/handler.js';
import { isNilName } from '../values/node-values.js';

/** Plain data, so that a layout can go to another thread. */
export interface Step {
  /** The path from the row, such as `author/name/@lang`. Empty for the row itself. */
  readonly label: string;
  readonly parent: Step | null;
  /** Some parent has several of these elements. */
  repeats: boolean;
  /** It is the attribute `xsi:nil`. */
  isNil?: boolean;
  readonly children: Map<string, Step>;
}

export function newStep(label = '', parent: Step | null = null): Step {
  return { label, parent, repeats: false, children: new Map() };
}

/** Finds or adds the step of a child element or an attribute. */
export function childStep(step: Step, key: string): Step {
  let child = step.children.get(key);
  if (!child) step.children.set(key, (child = newStep(step.parent ? `${step.label}/${key}` : key, step)));
  return child;
}

export function attributeStep(element: Step, key: string, name: QName): Step {
  const step = childStep(element, key);
  step.isNil ||= isNilName(name);
  return step;
}

/** The steps that repeat on the way from the row to `last`, outermost first. */
export function repeatingSteps(last: Step): Step[] {
  const steps: Step[] = [];
  for (let step: Step | null = last; step; step = step.parent) if (step.repeats) steps.push(step);
  return steps.reverse();
}
