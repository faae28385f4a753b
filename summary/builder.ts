/**
 * The mutable form of a summary: a trie of paths, addressed by their stable keys. The root has key 0.
 * Counts add and subtract, so the annotations stay exact as documents come and go.
 */
import { TwigError } from '../errors.js';
import type { QName } from '../xml/handler.js';
import type { NodeKind } from '../xml/node-kind.js';
import { NameDictionary } from './name-dictionary.js';
import { NO_NAME, Summary } from './summary.js';

const MAX_NODES_ON_PATH = 2 ** 31 - 1;
/** A step is a name's number and a kind in one integer. It is 0 for the root and for keys that are out of use. */
const KIND_BITS = 3;
const KIND_MASK = (1 << KIND_BITS) - 1;

export class SummaryBuilder {
  readonly #dictionary = new NameDictionary();
  #keyLimit = 1;
  #parent = new Int32Array(64);
  #step = new Int32Array(64);
  #count = new Float64Array(64);
  #holders = new Float64Array(64);
  #first = new Float64Array(64);
  /** Keys by parent and step, with linear probing. 0 is a free slot, and at least half are free. */
  #slots = new Int32Array(128);

  /** Continues from a summary, whose paths keep their keys. */
  static from(summary: Summary): SummaryBuilder {
    const builder = new SummaryBuilder();
    builder.#reserve(summary.keyLimit);
    builder.#keyLimit = summary.keyLimit;
    const ids = summary.names.map(({ uri, local, prefix }) => builder.#dictionary.intern(uri, local, prefix));
    for (let path = 0; path < summary.size; path++) {
      const key = summary.key[path];
      builder.add(key, summary.count[path], summary.holders[path], summary.first[path]);
      if (path === 0) continue;
      const parent = summary.key[summary.parent[path]];
      const step = (ids[summary.name[path]] << KIND_BITS) | summary.kind[path];
      builder.#parent[key] = parent;
      builder.#step[key] = step;
      builder.#slots[builder.#slotOf(parent, step)] = key;
    }
    return builder;
  }

  /** Above every key. */
  get keyLimit(): number {
    return this.#keyLimit;
  }

  /** Returns a function that forgets the names met after this call. Their paths must have no nodes left by then. */
  markNames(): () => void {
    const known = this.#dictionary.names.length;
    return () => this.#dictionary.forgetFrom(known);
  }

  /** The key of a child path, which is created with no nodes if it is new. Kinds without a name take empty strings. */
  child(parentKey: number, kind: NodeKind, uri: string, local: string, prefix: string): number {
    this.#reserve(this.#keyLimit + 1);
    const step = (this.#dictionary.intern(uri, local, prefix) << KIND_BITS) | kind;
    const slot = this.#slotOf(parentKey, step);
    if (this.#slots[slot] === 0) {
      const key = this.#keyLimit++;
      this.#parent[key] = parentKey;
      this.#step[key] = step;
      this.#slots[slot] = key;
    }
    return this.#slots[slot];
  }

  /**
   * Adds nodes to a path, of which the first has the `pre` given, or subtracts them if the numbers are negative.
   * Subtracting ignores `first`: whoever removes a path's first node must call `setFirst`.
   */
  add(key: number, count: number, holders: number, first: number): void {
    if (count > 0 && (this.#count[key] <= 0 || first < this.#first[key])) this.#first[key] = first;
    this.#count[key] += count;
    this.#holders[key] += holders;
  }

  setFirst(key: number, first: number): void {
    this.#first[key] = first;
  }

  count(key: number): number {
    return this.#count[key];
  }

  first(key: number): number {
    return this.#first[key];
  }

  /** What `child` was given for a key, and its holders. */
  describe(key: number): { parent: number; kind: number; name: QName; holders: number } {
    const step = this.#step[key];
    const name = this.#dictionary.names[step >> KIND_BITS];
    return { parent: this.#parent[key], kind: step & KIND_MASK, name, holders: this.#holders[key] };
  }

  /** The paths that have nodes. The builder stays usable. */
  build(): Summary {
    const { key, depth } = this.#preorder();
    const size = key.length;
    const kind = new Uint8Array(size);
    const name = new Int32Array(size);
    const count = new Int32Array(size);
    const holders = new Int32Array(size);
    const first = new Float64Array(size);
    const names: QName[] = [NO_NAME];
    const renumbered = new Int32Array(this.#dictionary.names.length);
    for (let path = 0; path < size; path++) {
      const at = key[path];
      if (this.#count[at] > MAX_NODES_ON_PATH) {
        const message = `One path would hold more than ${MAX_NODES_ON_PATH} nodes. Spread the data over several stores.`;
        throw new TwigError('LIMIT_EXCEEDED', message);
      }
      const id = this.#step[at] >> KIND_BITS;
      if (id !== 0 && renumbered[id] === 0) renumbered[id] = names.push(this.#dictionary.names[id]) - 1;
      name[path] = renumbered[id];
      kind[path] = this.#step[at] & KIND_MASK;
      count[path] = this.#count[at];
      holders[path] = this.#holders[at];
      first[path] = count[path] > 0 ? this.#first[at] : 0;
    }
    return new Summary({ names, depth, kind, name, count, holders, first, key, keyLimit: this.#keyLimit });
  }

  #preorder(): { key: Int32Array; depth: Int32Array } {
    const parent = this.#parent;
    const live = this.#liveKeysByFirst();
    const firstChild = new Int32Array(this.#keyLimit);
    const nextSibling = new Int32Array(this.#keyLimit);
    for (let i = live.length - 1; i >= 0; i--) {
      nextSibling[live[i]] = firstChild[parent[live[i]]];
      firstChild[parent[live[i]]] = live[i];
    }
    const key = new Int32Array(live.length + 1);
    const depth = new Int32Array(live.length + 1);
    let size = 1;
    for (let at = firstChild[0], level = 1; at !== 0; size++) {
      key[size] = at;
      depth[size] = level;
      if (firstChild[at] !== 0) {
        at = firstChild[at];
        level++;
      } else {
        for (; at !== 0 && nextSibling[at] === 0; level--) at = parent[at];
        at = nextSibling[at];
      }
    }
    return { key: key.subarray(0, size), depth: depth.subarray(0, size) };
  }

  /** Keys are given out nearly in this order, which the sort of a plain array exploits. */
  #liveKeysByFirst(): number[] {
    const first = this.#first;
    const live: number[] = [];
    for (let key = 1; key < this.#keyLimit; key++) if (this.#count[key] > 0) live.push(key);
    return live.sort((a, b) => first[a] - first[b]);
  }

  /** The slot that holds this child, or the free one where it belongs. */
  #slotOf(parent: number, step: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    const hash = Math.imul(Math.imul(parent, 0x9e3779b1) ^ step, 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const key = slots[slot];
      if (key === 0 || (this.#parent[key] === parent && this.#step[key] === step)) return slot;
    }
  }

  #reserve(keys: number): void {
    if (keys <= this.#parent.length) return;
    const capacity = 2 ** Math.ceil(Math.log2(keys));
    this.#parent = copyInto(new Int32Array(capacity), this.#parent);
    this.#step = copyInto(new Int32Array(capacity), this.#step);
    this.#count = copyInto(new Float64Array(capacity), this.#count);
    this.#holders = copyInto(new Float64Array(capacity), this.#holders);
    this.#first = copyInto(new Float64Array(capacity), this.#first);
    this.#slots = new Int32Array(2 * capacity);
    for (let key = 1; key < this.#keyLimit; key++) {
      if (this.#step[key] !== 0) this.#slots[this.#slotOf(this.#parent[key], this.#step[key])] = key;
    }
  }
}

function copyInto<Column extends Int32Array | Float64Array>(target: Column, source: Column): Column {
  target.set(source);
  return target;
}
