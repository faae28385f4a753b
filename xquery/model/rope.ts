/**
 * Immutable lists that can be cut and joined in logarithmic time: AVL trees whose leaves are windows on plain arrays.
 * A list that was made in one piece is one leaf, and is read as fast as its array.
 */

interface Leaf<T> {
  readonly height: 0;
  readonly size: number;
  readonly values: readonly T[];
  readonly start: number;
}

interface Branch<T> {
  readonly height: number;
  readonly size: number;
  readonly left: Rope<T>;
  readonly right: Rope<T>;
}

export type Rope<T> = Leaf<T> | Branch<T>;

/** Neighbouring leaves up to this size together are copied into one, so that a leaf is seldom a single value. */
const SMALL_LEAF = 32;

/** Nobody may change `values` afterwards. */
export function ropeOf<T>(values: readonly T[]): Rope<T> {
  return { height: 0, size: values.length, values, start: 0 };
}

function isLeaf<T>(rope: Rope<T>): rope is Leaf<T> {
  return rope.height === 0;
}

/** `index` counts from 0, and is inside the list. */
export function valueAt<T>(rope: Rope<T>, index: number): T {
  while (!isLeaf(rope)) {
    const { left, right } = rope;
    rope = index < left.size ? left : right;
    if (index >= left.size) index -= left.size;
  }
  return rope.values[rope.start + index];
}

/** Adds the values to `found`, and returns that. */
export function valuesOf<T>(rope: Rope<T>, found: T[] = []): T[] {
  if (!isLeaf(rope)) return valuesOf(rope.right, valuesOf(rope.left, found));
  for (let index = 0; index < rope.size; index++) found.push(rope.values[rope.start + index]);
  return found;
}

function branch<T>(left: Rope<T>, right: Rope<T>): Branch<T> {
  return { height: Math.max(left.height, right.height) + 1, size: left.size + right.size, left, right };
}

/** The heights differ by at most two. */
function balanced<T>(left: Rope<T>, right: Rope<T>): Rope<T> {
  if (left.height > right.height + 1) {
    const { left: outer, right: inner } = left as Branch<T>;
    if (isLeaf(inner) || outer.height >= inner.height) return branch(outer, branch(inner, right));
    return branch(branch(outer, inner.left), branch(inner.right, right));
  }
  if (right.height > left.height + 1) {
    const { left: inner, right: outer } = right as Branch<T>;
    if (isLeaf(inner) || outer.height >= inner.height) return branch(branch(left, inner), outer);
    return branch(branch(left, inner.left), branch(inner.right, outer));
  }
  return branch(left, right);
}

export function joinRopes<T>(left: Rope<T>, right: Rope<T>): Rope<T> {
  if (left.size === 0) return right;
  if (right.size === 0) return left;
  // A leaf goes all the way down, to meet the leaf that it may merge with.
  if (!isLeaf(left) && (isLeaf(right) || left.height > right.height + 1)) {
    return balanced(left.left, joinRopes(left.right, right));
  }
  if (!isLeaf(right) && (isLeaf(left) || right.height > left.height + 1)) {
    return balanced(joinRopes(left, right.left), right.right);
  }
  if (isLeaf(left) && left.size + right.size <= SMALL_LEAF) return ropeOf(valuesOf(right, valuesOf(left)));
  return branch(left, right);
}

/** The values from index `from` up to `to`, where `0 <= from <= to <= size`. */
export function sliceRope<T>(rope: Rope<T>, from: number, to: number): Rope<T> {
  if (to - from === rope.size) return rope;
  if (isLeaf(rope)) return { height: 0, size: to - from, values: rope.values, start: rope.start + from };
  const { left, right } = rope;
  if (to <= left.size) return sliceRope(left, from, to);
  if (from >= left.size) return sliceRope(right, from - left.size, to - left.size);
  return joinRopes(sliceRope(left, from, left.size), sliceRope(right, 0, to - left.size));
}
