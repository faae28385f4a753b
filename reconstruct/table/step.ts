/** The names below a table's rows, as one tree. Rows on different paths, and constructed rows, share its steps. */
export class Step {
  /** The path from the row, such as `author/name/@lang`. Empty for the row itself. */
  readonly label: string;
  readonly parent: Step | null;
  /** Some parent has several of these elements. */
  repeats = false;
  readonly #children = new Map<string, Step>();

  constructor(label = '', parent: Step | null = null) {
    this.label = label;
    this.parent = parent;
  }

  /** Finds or adds the step of a child element or an attribute. */
  child(key: string): Step {
    let child = this.#children.get(key);
    if (!child) this.#children.set(key, (child = new Step(this.parent ? `${this.label}/${key}` : key, this)));
    return child;
  }
}

/** The steps that repeat on the way from the row to `last`, outermost first. */
export function repeatingSteps(last: Step): Step[] {
  const steps: Step[] = [];
  for (let step: Step | null = last; step; step = step.parent) if (step.repeats) steps.push(step);
  return steps.reverse();
}
