/** What has been printed so far, and what the user should hear about it. */
export interface Tally {
  /** Not counting those within an element. */
  items: number;
  /** The cells that got the formula guard. */
  guarded: number;
  /** The elements of mixed content whose text JSON has taken apart. */
  split: number;
  /** The elements that JSON printed as one string, and so without their attributes. */
  bared: number;
}

export function newTally(): Tally {
  return { items: 0, guarded: 0, split: 0, bared: 0 };
}

export function addTally(total: Tally, part: Readonly<Tally>): void {
  total.items += part.items;
  total.guarded += part.guarded;
  total.split += part.split;
  total.bared += part.bared;
}
