/**
 * Memory that is handed out once and never freed. Buffers are used again from one job to the next, and JavaScript
 * drops an instance that has grown large.
 */
import { memoryGrew, outOfMemory } from './host';

/** Every allocation has this many spare bytes after it, so loops may read and write whole vectors past an end. */
export const SLACK: usize = 32;

/** The translation to JavaScript, which is the build without SIMD, has signed addresses. */
const MAX_ADDRESS: usize = ASC_FEATURE_SIMD ? 0xf0000000 : 0x7f000000;
const MAX_REGION: usize = 0x7f000000;

let top: usize = 0;

/** The bytes are zero. */
export function allocate(size: usize): usize {
  const start = (max(top, __heap_base) + 7) & ~7;
  if (<u64>start + size + SLACK > MAX_ADDRESS) outOfMemory();
  const missingPages = <i32>((start + size + SLACK) >>> 16) + 1 - memory.size();
  if (missingPages > 0) {
    const doubling = min(memory.size(), <i32>(MAX_ADDRESS >>> 16) - memory.size());
    if (memory.grow(max(missingPages, doubling)) < 0 && memory.grow(missingPages) < 0) outOfMemory();
    memoryGrew();
  }
  top = start + size + SLACK;
  return start;
}

/** A growing run of bytes. It moves when it grows, so an address in it is good only until the next `reserve`. */
@unmanaged
export class Region {
  start: usize = 0;
  length: usize = 0;
  capacity: usize = 0;

  @inline get end(): usize {
    return this.start + this.length;
  }

  @inline endAt(address: usize): void {
    this.length = address - this.start;
  }

  /** Returns the address of the room, which is `end`. */
  @inline reserve(room: usize): usize {
    if (room > this.capacity - this.length) this.grow(room);
    return this.end;
  }

  /** Returns the address of the new bytes, which hold anything. */
  @inline push(size: usize): usize {
    const address = this.reserve(size);
    this.length += size;
    return address;
  }

  private grow(room: usize): void {
    if (room > MAX_REGION - this.length) outOfMemory();
    const capacity = min(max(this.capacity * 2, this.length + room + 1024), MAX_REGION);
    const start = allocate(capacity);
    memory.copy(start, this.start, this.length);
    this.start = start;
    this.capacity = capacity;
  }
}

/** For `changetype<Region>(memory.data(REGION_BYTES))`, which is a region at a constant address. */
export const REGION_BYTES = 12;
