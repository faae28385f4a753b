/** The paths of one segment, numbered as they are met, so that a parent comes before its children. The root is 0. */
import type { InternedName } from '../../../xml/handler.js';
import { limitError, MAX_PATHS } from '../../../xml/limits.js';
import { TEXT } from '../../../xml/node-kind.js';

export interface ExpandedName {
  readonly uri: string;
  readonly local: string;
}

export class PathTable {
  size = 1;
  parent = new Int32Array(256);
  kind = new Uint8Array(256);
  /** An index into `names`, whose entry 0 is for paths with no name. */
  name = new Int32Array(256);
  readonly names: ExpandedName[] = [{ uri: '', local: '' }];
  #textChild = new Int32Array(256);
  /** Paths by parent, kind and name, with linear probing. 0 is a free slot, and at least half are free. */
  #slots = new Int32Array(1024);
  readonly #namesByUri = new Map<string, Map<string, number>>();
  /** By the parser's `id`, which counts only if the object is the same: another parse may have numbered its own. */
  readonly #interned: (InternedName | undefined)[] = [undefined];
  readonly #internedIndex = [0];

  indexOfInterned(name: InternedName): number {
    const known = name.id < this.#interned.length && this.#interned[name.id] === name;
    return known ? this.#internedIndex[name.id] : this.#rememberInterned(name);
  }

  #rememberInterned(name: InternedName): number {
    while (this.#interned.length <= name.id) {
      this.#interned.push(undefined);
      this.#internedIndex.push(0);
    }
    this.#interned[name.id] = name;
    return (this.#internedIndex[name.id] = this.indexOfName(name.uri, name.local));
  }

  indexOfName(uri: string, local: string): number {
    let locals = this.#namesByUri.get(uri);
    if (locals === undefined) this.#namesByUri.set(uri, (locals = new Map()));
    let index = locals.get(local);
    if (index === undefined) locals.set(local, (index = this.names.push({ uri, local }) - 1));
    return index;
  }

  child(parent: number, kind: number, name: number): number {
    return this.#slots[this.#slotOf(parent, kind, name)] || this.#add(parent, kind, name);
  }

  textChild(parent: number): number {
    return this.#textChild[parent] || this.#add(parent, TEXT, 0);
  }

  #slotOf(parent: number, kind: number, name: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    const hash = Math.imul(Math.imul(parent, 0x9e3779b1) ^ ((name << 3) | kind), 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const path = slots[slot];
      if (path === 0 || (this.parent[path] === parent && this.name[path] === name && this.kind[path] === kind)) {
        return slot;
      }
    }
  }

  #add(parent: number, kind: number, name: number): number {
    if (this.size > MAX_PATHS) throw limitError('paths');
    if (this.size === this.parent.length) this.#grow();
    const path = this.size++;
    this.parent[path] = parent;
    this.kind[path] = kind;
    this.name[path] = name;
    this.#slots[this.#slotOf(parent, kind, name)] = path;
    if (kind === TEXT) this.#textChild[parent] = path;
    return path;
  }

  #grow(): void {
    const { parent, kind, name } = this;
    const textChild = this.#textChild;
    const capacity = this.size * 2;
    (this.parent = new Int32Array(capacity)).set(parent);
    (this.kind = new Uint8Array(capacity)).set(kind);
    (this.name = new Int32Array(capacity)).set(name);
    (this.#textChild = new Int32Array(capacity)).set(textChild);
    this.#slots = new Int32Array(capacity * 4);
    for (let path = 1; path < this.size; path++) this.#slots[this.#slotOf(parent[path], kind[path], name[path])] = path;
  }
}
