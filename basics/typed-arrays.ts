/** Zeroed typed arrays for batches. Middle sizes are cut from a shared slab: a buffer of their own costs ten times more. */

const SLAB_BYTES = 1 << 18;
const LARGEST_CUT = 1 << 15;
/** V8 keeps arrays up to this size in its heap, which is cheaper still. */
const LARGEST_IN_HEAP = 64;

let slab = new ArrayBuffer(0);
let used = 0;

function hasOwnBuffer(byteLength: number): boolean {
  return byteLength <= LARGEST_IN_HEAP || byteLength > LARGEST_CUT;
}

function cut(byteLength: number): number {
  if (used + byteLength > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  const offset = used;
  used += (byteLength + 7) & ~7;
  return offset;
}

export function ints(length: number): Int32Array {
  if (hasOwnBuffer(length * 4)) return new Int32Array(length);
  const offset = cut(length * 4);
  return new Int32Array(slab, offset, length);
}

export function doubles(length: number): Float64Array {
  if (hasOwnBuffer(length * 8)) return new Float64Array(length);
  const offset = cut(length * 8);
  return new Float64Array(slab, offset, length);
}

export function bytes(length: number): Uint8Array {
  if (hasOwnBuffer(length)) return new Uint8Array(length);
  const offset = cut(length);
  return new Uint8Array(slab, offset, length);
}

export function filledInts(length: number, value: number): Int32Array {
  return ints(length).fill(value);
}

/** A part of an array, perhaps shared with it. A view of an array in V8's heap would move it out, so those are copied. */
export function part<T extends Int32Array | Float64Array | Uint8Array>(array: T, from: number, to: number): T {
  if (from === 0 && to === array.length) return array;
  return (
    to - from <= 8 || array.byteLength <= LARGEST_IN_HEAP ? array.slice(from, to) : array.subarray(from, to)
  ) as T;
}

const SHARED_COUNT = 1 << 13;
let shared: Int32Array | undefined;

function count(from: number, to: number): Int32Array {
  const array = new Int32Array(to - from);
  for (let i = 0; i < array.length; i++) array[i] = from + i;
  return array;
}

/** The numbers `from` up to `to`. The array may be shared, so it is read-only. */
export function counting(from: number, to: number): Int32Array {
  if (to > SHARED_COUNT || to - from <= 8) return count(from, to);
  return (shared ??= count(0, SHARED_COUNT)).subarray(from, to);
}

/** The indexes at which the mask holds `value`. */
export function indexesOf(mask: Uint8Array, value: number): Int32Array {
  const indexes = ints(mask.length);
  let length = 0;
  for (let i = 0; i < mask.length; i++) if (mask[i] === value) indexes[length++] = i;
  return part(indexes, 0, length);
}

export function takeInts(array: Int32Array, indexes: Int32Array): Int32Array {
  const out = ints(indexes.length);
  for (let i = 0; i < indexes.length; i++) out[i] = array[indexes[i]];
  return out;
}

/** Whether each value from index `from` up to `to` is above the one before it. */
export function ascends(values: ArrayLike<number>, from: number, to: number): boolean {
  for (let i = from + 1; i < to; i++) if (values[i - 1] >= values[i]) return false;
  return true;
}
