/** A parsed query: its body, and what its prolog declares. */
import type { QName } from '../../xml/handler.js';
import type { SequenceType } from '../casting/sequence-type.js';
import type { OutputDeclarations } from '../serialize/parameters.js';
import type { CopyMode } from '../trees/construct.js';
import type { PrefixResolver } from '../types/lexical.js';
import type { Binding, Expr } from './ast.js';

export interface ParseOptions {
  /** Read the text as XPath 1.0. */
  readonly xpath1?: boolean;
  /** Bound before the prolog. The empty prefix sets the default element namespace. */
  readonly namespaces?: Readonly<Record<string, string>>;
  /** Asked only about a prefix that nothing else binds. It may throw to explain why it cannot say. */
  readonly resolvePrefix?: PrefixResolver;
  /** Name tests match in any namespace. */
  readonly ignoreNamespaces?: boolean;
  readonly baseUri?: string;
  /** The variables that need no declaration, by `variableKey`. A `Map` or `Set` will do. */
  readonly variables?: { has(key: string): boolean };
}

/** A variable of the prolog, or an undeclared one of the options. */
export interface GlobalVariable {
  readonly binding: Binding;
  /** Its name among the caller's variables: the local name, or `Q{uri}local`. */
  readonly key: string;
  /** The caller's value comes first. With neither that nor `value`, a use is XPDY0002. */
  readonly external: boolean;
  /** May use later variables and any function, so evaluate it on demand. A cycle found then is XQDY0054. */
  readonly value: Expr | null;
}

export interface UserFunction {
  readonly name: QName;
  readonly parameters: readonly Binding[];
  readonly returns: SequenceType | null;
  /** Has no focus (XPDY0002). */
  readonly body: Expr;
  readonly offset: number;
}

export interface ContextItemDeclaration {
  /** Exactly one item. */
  readonly type: SequenceType | null;
  readonly external: boolean;
  readonly value: Expr | null;
}

export interface QueryModule {
  /** The text that offsets refer to, with line ends normalised. */
  readonly text: string;
  readonly body: Expr;
  readonly variables: readonly GlobalVariable[];
  readonly functions: readonly UserFunction[];
  readonly contextItem: ContextItemDeclaration | null;
  /** All variable ids are below this. */
  readonly variableCount: number;
  readonly xpath1: boolean;
  readonly baseUri: string | null;
  /** An absolute URI of a known collation, or null for code points. */
  readonly defaultCollation: string | null;
  readonly copyMode: CopyMode;
  readonly output: Readonly<OutputDeclarations>;
  /** The declared properties of each decimal format, by `Q{uri}local`, and by '' for the default one. */
  readonly decimalFormats: ReadonlyMap<string, Readonly<Record<string, string>>>;
  /** The prefixes in scope after the prolog. */
  readonly namespaces: PrefixResolver;
}
