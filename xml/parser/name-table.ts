/** Interned names, and the namespace bindings that resolve them. Resolving a known name costs one hash lookup. */
import { detached } from '../../basics/detached.js';
import type { InternedName } from '../handler.js';
import { abridged, NCNAME, XML_NAMESPACE, XMLNS_NAMESPACE } from '../names.js';
import { Fault } from '../place.js';

/** Faults from here and from `EventChecker` have this offset, and the tokenizer puts in that of the current tag. */
export const CURRENT_TAG = -1;

interface Binding {
  /** Undefined while the prefix is not bound. */
  uri: string | undefined;
}

/** A name as it is written. */
export interface LexicalName {
  readonly prefix: string;
  readonly local: string;
  /** For `xmlns` and `xmlns:p`, the prefix that such an attribute declares. */
  readonly declares: string | undefined;
  readonly binding: Binding;
  /** Its latest expansion as an element and as an attribute, which nearly always still holds. */
  element: InternedName | undefined;
  attribute: InternedName | undefined;
}

const QNAME = new RegExp(`^(?:${NCNAME}:)?${NCNAME}$`, 'u');

/** Give one table to many parses, and the names and their ids stay the same from one to the next. */
export class NameTable {
  readonly #lexical = new Map<string, LexicalName>();
  readonly #interned = new Map<string, InternedName>();
  readonly #uris = new Map<string, string>();
  readonly #bindings = new Map<string, Binding>([
    ['', { uri: '' }],
    ['xml', { uri: XML_NAMESPACE }],
  ]);
  readonly #shadowed: { binding: Binding; uri: string | undefined; depth: number }[] = [];
  /** The depth of the innermost element that declares a namespace, or 0. */
  scopeDepth = 0;

  /** The number of ids given out. */
  get size(): number {
    return this.#interned.size;
  }

  lexical(written: string): LexicalName {
    return this.#lexical.get(written) ?? this.#addLexical(detached(written));
  }

  element(name: LexicalName): InternedName {
    const known = name.element;
    if (known !== undefined && known.uri === name.binding.uri) return known;
    return (name.element = this.#intern(name, name.binding.uri));
  }

  attribute(name: LexicalName): InternedName {
    const uri = name.prefix === '' ? '' : name.binding.uri;
    const known = name.attribute;
    if (known !== undefined && known.uri === uri) return known;
    return (name.attribute = this.#intern(name, uri));
  }

  /** Binds a prefix for the element at `depth`, counted from 1. Gives a copy of the URI. */
  bind(prefix: string, written: string, depth: number): string {
    const problem = bindingProblem(prefix, written);
    if (problem) throw new Fault(CURRENT_TAG, problem);
    let uri = this.#uris.get(written);
    if (uri === undefined) this.#uris.set((uri = detached(written)), uri);
    const binding = this.#binding(prefix);
    this.#shadowed.push({ binding, uri: binding.uri, depth });
    binding.uri = uri;
    this.scopeDepth = depth;
    return uri;
  }

  /** Undoes the bindings of the elements at `depth` and deeper. */
  unbind(depth: number): void {
    while (this.scopeDepth >= depth) {
      const { binding, uri } = this.#shadowed.pop()!;
      binding.uri = uri;
      this.scopeDepth = this.#shadowed.at(-1)?.depth ?? 0;
    }
  }

  #binding(prefix: string): Binding {
    let binding = this.#bindings.get(prefix);
    if (!binding) this.#bindings.set(prefix, (binding = { uri: undefined }));
    return binding;
  }

  #addLexical(written: string): LexicalName {
    const colon = written.indexOf(':');
    if (colon >= 0 && !QNAME.test(written)) {
      throw new Fault(
        CURRENT_TAG,
        `"${abridged(written)}" is not a valid name. A colon may only join a prefix to a name.`,
      );
    }
    const prefix = colon < 0 ? '' : written.slice(0, colon);
    const local = written.slice(colon + 1);
    const declares = written === 'xmlns' ? '' : prefix === 'xmlns' ? local : undefined;
    const name = { prefix, local, declares, binding: this.#binding(prefix), element: undefined, attribute: undefined };
    this.#lexical.set(written, name);
    return name;
  }

  #intern({ prefix, local }: LexicalName, uri: string | undefined): InternedName {
    if (uri === undefined) {
      const shown = abridged(prefix);
      const advice =
        prefix === 'xmlns'
          ? 'It is reserved.'
          : `Add xmlns:${shown}="…" to this element or one around it, or have it declared with --repair.`;
      throw new Fault(CURRENT_TAG, `The namespace prefix "${shown}" is not declared. ${advice}`);
    }
    const key = `${prefix}:${local} ${uri}`;
    let name = this.#interned.get(key);
    if (!name) this.#interned.set(key, (name = { uri, local, prefix, id: this.#interned.size }));
    return name;
  }
}

function bindingProblem(prefix: string, uri: string): string | undefined {
  if (prefix === 'xmlns' || uri === XMLNS_NAMESPACE) return 'The prefix xmlns and its namespace cannot be declared.';
  if ((prefix === 'xml') !== (uri === XML_NAMESPACE)) return `The prefix xml and ${XML_NAMESPACE} only go together.`;
  if (prefix !== '' && uri === '')
    return `The prefix "${abridged(prefix)}" cannot be undeclared in XML 1.0. Give it a URI.`;
  return undefined;
}
