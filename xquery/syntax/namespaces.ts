/** The statically known namespaces, as an immutable chain of scopes. */
import { XML_NAMESPACE } from '../../xml/names.js';
import type { NamespaceBinding } from '../model/node.js';
import { OUTPUT_NAMESPACE } from '../serialize/parameters.js';
import type { PrefixResolver } from '../types/lexical.js';
import type { ParseOptions } from './module.js';

export const XS_NAMESPACE = 'http://www.w3.org/2001/XMLSchema';
export const ERROR_NAMESPACE = 'http://www.w3.org/2005/xqt-errors';
export const XQUERY_NAMESPACE = 'http://www.w3.org/2012/xquery';

const STANDARD = new Map([
  ['xml', XML_NAMESPACE],
  ['xs', XS_NAMESPACE],
  ['xsi', `${XS_NAMESPACE}-instance`],
  ['fn', 'http://www.w3.org/2005/xpath-functions'],
  ['math', 'http://www.w3.org/2005/xpath-functions/math'],
  ['map', 'http://www.w3.org/2005/xpath-functions/map'],
  ['array', 'http://www.w3.org/2005/xpath-functions/array'],
]);
const PREDECLARED = new Map([
  ...STANDARD,
  ['local', 'http://www.w3.org/2005/xquery-local-functions'],
  ['err', ERROR_NAMESPACE],
  ['output', OUTPUT_NAMESPACE],
]);

/** A query may declare no function or annotation in these. */
export function isReservedNamespace(uri: string): boolean {
  return uri === XQUERY_NAMESPACE || [...STANDARD.values()].includes(uri);
}

export class NamespaceScope {
  /** Those of all enclosing direct constructors, one a prefix. */
  readonly declarations: readonly NamespaceBinding[];
  readonly #explicit: ReadonlyMap<string, string>;
  readonly #fallback: PrefixResolver | undefined;

  private constructor(
    explicit: ReadonlyMap<string, string>,
    declarations: readonly NamespaceBinding[],
    fallback: PrefixResolver | undefined,
  ) {
    this.#explicit = explicit;
    this.declarations = declarations;
    this.#fallback = fallback;
  }

  static outermost({ namespaces, resolvePrefix }: ParseOptions): NamespaceScope {
    return new NamespaceScope(new Map(namespaces && Object.entries(namespaces)), [], resolvePrefix);
  }

  /** With a binding of the prolog. An empty URI unbinds the prefix. */
  withProlog(prefix: string, uri: string): NamespaceScope {
    return new NamespaceScope(new Map(this.#explicit).set(prefix, uri), this.declarations, this.#fallback);
  }

  /** Inside a direct constructor with these declarations. */
  withTag(declared: readonly NamespaceBinding[]): NamespaceScope {
    if (declared.length === 0) return this;
    const declarations = [...new Map([...this.declarations, ...declared])];
    return new NamespaceScope(new Map([...this.#explicit, ...declared]), declarations, this.#fallback);
  }

  readonly resolve: PrefixResolver = (prefix) => {
    if (prefix === '') return this.#explicit.get('') ?? '';
    return (this.#explicit.get(prefix) ?? PREDECLARED.get(prefix) ?? this.#fallback?.(prefix)) || undefined;
  };

  /** In the name of a node, a document's own `math` or `map` is more likely meant than the function library's. */
  resolveForNode(prefix: string): string | undefined {
    const overridable = prefix !== 'xml' && PREDECLARED.has(prefix) && !this.#explicit.has(prefix);
    return (overridable ? this.#fallback?.(prefix) : undefined) ?? this.resolve(prefix);
  }
}
