/** Names that need no quotes in PostgreSQL or DuckDB, and are distinct files on every system. */
import { RESERVED_WORDS } from './reserved-words.js';

/** PostgreSQL cuts a longer name. */
const MOST_BYTES = 63;

/** Gives out names that differ by more than case. */
export class Names {
  readonly #taken = new Set<string>();
  /** For each wish, the number to try next. */
  readonly #copies = new Map<string, number>();

  constructor(
    private readonly lowerCase: boolean,
    taken: readonly string[] = [],
  ) {
    for (const name of taken) this.#taken.add(folded(name));
  }

  /** `wish` is made of XML names, with any marks between them. */
  take(wish: string): string {
    const safe = shortened(
      safeName(this.lowerCase ? wish.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : wish),
      MOST_BYTES,
    );
    let name = safe;
    let copy = this.#copies.get(folded(safe)) ?? 2;
    for (; this.#taken.has(folded(name)); copy++) name = `${shortened(safe, MOST_BYTES - `_${copy}`.length)}_${copy}`;
    this.#copies.set(folded(safe), copy);
    this.#taken.add(folded(name));
    return name;
  }
}

function folded(name: string): string {
  return name.toUpperCase().toLowerCase().normalize();
}

function safeName(wish: string): string {
  const name = wish.normalize().replace(/[^\p{L}\p{M}\p{Nd}_]+/gu, '_');
  // PostgreSQL looks for a table pg_… in its own catalog first.
  if (/^(\p{Nd}|pg_)/iu.test(name)) return `_${name}`;
  return RESERVED_WORDS.has(name.toLowerCase()) || /^(com|lpt)\d$/i.test(name) ? `${name}_` : name;
}

/** Takes characters out of the middle, since both ends of a path tell most. */
function shortened(name: string, bytes: number): string {
  if (Buffer.byteLength(name) <= bytes) return name;
  const characters = [...name];
  const [start, end] = [characters.slice(0, 24), characters.slice(24).slice(-bytes)];
  while (Buffer.byteLength(`${start.join('')}_${end.join('')}`) > bytes) {
    if (end.length > start.length) end.shift();
    else start.pop();
  }
  return `${start.join('')}_${end.join('')}`;
}
