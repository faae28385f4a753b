/** The state that the grammar's functions share: the position, and the static context at that position. */
import type { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import type { SequenceType } from '../casting/sequence-type.js';
import { FN_NAMESPACE } from '../functions/registry.js';
import type { NamespaceBinding } from '../model/node.js';
import type { CopyMode } from '../trees/copy.js';
import type { Binding, ExprOf } from './ast.js';
import { MAX_DEPTH, tooDeep } from './depth.js';
import type { ParseOptions } from './module.js';
import { NamespaceScope } from './namespaces.js';
import { Scanner } from './scanner.js';

/** The local variables in scope, innermost first. */
export interface Scope {
  readonly binding: Binding;
  readonly outer: Scope | null;
}

/** A use of a prolog variable or function. It may precede the declaration, so it is linked once all are known. */
export type Reference =
  | { readonly kind: 'variable'; readonly name: QName; readonly offset: number; id: number }
  /** With `external`, the call is the body of a function that is declared so. */
  | { readonly kind: 'function' | 'external'; readonly name: QName; readonly call: ExprOf<'user-call'> };

export interface StaticFault {
  readonly code: string;
  readonly message: string;
  readonly offset: number;
}

export class Parser extends Scanner {
  readonly options: ParseOptions;
  readonly xpath1: boolean;
  namespaces: NamespaceScope;
  functionNamespace = FN_NAMESPACE;
  baseUri: string | null;
  preserveBoundarySpace = false;
  emptyGreatest = false;
  copyMode: CopyMode = { preserve: true, inherit: true };
  /** Whether the text has anything of XQuery Update. */
  hasUpdates = false;
  scope: Scope | null = null;
  /** For each variable id. It tells of local variables only, and all modules of a query share it. */
  readonly used: boolean[];
  readonly references: Reference[] = [];
  /** The first static error. It waits for the end of the text, since a syntax error outranks it. */
  fault: StaticFault | null = null;
  /** The namespace declarations of the start tags read so far, by offset. */
  readonly tagDeclarations = new Map<number, readonly NamespaceBinding[]>();
  #depth = 0;

  constructor(source: Scanner['source'], options: ParseOptions, used: boolean[] = []) {
    super(source);
    this.used = used;
    this.options = options;
    this.xpath1 = options.xpath1 ?? false;
    this.namespaces = NamespaceScope.outermost(options);
    this.baseUri = options.baseUri ?? null;
  }

  report(code: string, message: string, offset: number): void {
    this.fault ??= { code, message, offset };
  }

  throwIfFaulty(): void {
    if (this.fault) throw this.error(this.fault.code, this.fault.message, this.fault.offset);
  }

  /** For valid XQuery outside the subset. `feature` is a plural, such as "Schema imports". */
  refusal(feature: string, advice: string, offset: number, code = 'UNSUPPORTED'): TwigError {
    return this.error(code, `${feature} are not supported. ${advice}`, offset);
  }

  /** Brackets each recursion of the grammar, with `leave`. */
  enter(): void {
    if (++this.#depth > MAX_DEPTH) throw tooDeep(this, this.position);
  }

  leave(): void {
    this.#depth--;
  }

  /** A new variable, not yet in scope. */
  newBinding(name: QName, type: SequenceType | null, offset: number): Binding {
    return { id: this.used.push(false) - 1, name, type, offset };
  }

  bind(binding: Binding): Binding {
    this.scope = { binding, outer: this.scope };
    return binding;
  }

  /** The innermost variable of that name, among those bound after `limit`. */
  findLocal(name: QName, limit: Scope | null = null): Binding | null {
    for (let scope = this.scope; scope && scope !== limit; scope = scope.outer) {
      if (sameName(scope.binding.name, name)) return scope.binding;
    }
    return null;
  }
}

export function sameName(a: QName, b: QName): boolean {
  return a.local === b.local && a.uri === b.uri;
}
