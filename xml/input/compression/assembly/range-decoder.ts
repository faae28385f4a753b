/**
 * LZMA's arithmetic decoder. Each bit splits the range by a probability of 11 bits, which then moves towards that bit.
 * Probabilities are given by their addresses.
 */
const TOP: u32 = 1 << 24;
const CERTAIN: u32 = 1 << 11;
export const EVEN: u16 = 1 << 10;

let range: u32 = 0;
let code: u32 = 0;
export let input: usize = 0;

export function startRange(from: usize): bool {
  range = 0xffffffff;
  code = bswap<u32>(load<u32>(from + 1, 0, 1));
  input = from + 5;
  return load<u8>(from) == 0;
}

export function endsAt(end: usize): bool {
  widen();
  return code == 0 && input == end;
}

function widen(): void {
  if (range >= TOP) return;
  range <<= 8;
  code = (code << 8) | load<u8>(input++);
}

export function readBit(at: usize): u32 {
  widen();
  const probability = <u32>load<u16>(at);
  const bound = (range >> 11) * probability;
  if (code < bound) {
    range = bound;
    store<u16>(at, probability + ((CERTAIN - probability) >> 5));
    return 0;
  }
  range -= bound;
  code -= bound;
  store<u16>(at, probability - (probability >> 5));
  return 1;
}

/**
 * Reads `count` bits, of which those so far choose the probability of the next. `node` is 1, followed by any that are
 * known already, and so is the result. These bits are hard to foresee, so masks take the place of branches, and both
 * probabilities that may come next are fetched ahead.
 */
export function readTree(tree: usize, node: u32, count: u32): u32 {
  let width = range;
  let value = code;
  let probability = <u32>load<u16>(tree + 2 * node);
  for (; count > 0; count--) {
    if (width < TOP) {
      width <<= 8;
      value = (value << 8) | load<u8>(input++);
    }
    const afterZero = <u32>load<u16>(tree + 4 * node);
    const afterOne = <u32>load<u16>(tree + 4 * node, 2);
    const bound = (width >> 11) * probability;
    const bit = u32(value >= bound);
    const ones = 0 - bit;
    width = bound + ((width - 2 * bound) & ones);
    value -= bound & ones;
    store<u16>(tree + 2 * node, probability - <u32>((<i32>(probability - ((CERTAIN - 31) & ~ones))) >> 5));
    probability = afterZero ^ ((afterZero ^ afterOne) & ones);
    node = 2 * node + bit;
  }
  range = width;
  code = value;
  return node;
}

/** As `readTree`, for a number of up to 8 bits that come lowest first. */
export function readReversed(tree: usize, count: u32): u32 {
  let bits = readTree(tree, 1, count);
  bits = ((bits & 0x55) << 1) | ((bits >> 1) & 0x55);
  bits = ((bits & 0x33) << 2) | ((bits >> 2) & 0x33);
  return (((bits & 0x0f) << 4) | (bits >> 4)) >> (8 - count);
}

/** Bits with even odds. */
export function readDirect(count: u32): u32 {
  let width = range;
  let value = code;
  let bits: u32 = 0;
  for (; count > 0; count--) {
    if (width < TOP) {
      width <<= 8;
      value = (value << 8) | load<u8>(input++);
    }
    width >>= 1;
    const bit = u32(value >= width);
    value -= width & (0 - bit);
    bits = 2 * bits + bit;
  }
  range = width;
  code = value;
  return bits;
}
