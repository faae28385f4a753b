/** A parsed query: its body, and what its prolog declares. */
import type { QName } from '../../xml/handler.js';
import type { SequenceType } from '../casting/sequence-type.js';
import type { Sequence } from '../model/item.js';
import type { OutputDeclarations } from '../serialize/parameters.js';
import type { CopyMode } from '../trees/construct.js';
import type { PrefixResolver } from '../types/lexical.js';
import type { Binding, Expr } from './ast.js';

/** The text of a library module. Texts with the same name are the same module. */
export interface ModuleText {
  /** Its file, or what else errors should call it. */
  readonly name: string;
  readonly text: string;
}

/**
 * The modules of a namespace, or none. `locations` follow the `at` of the import, and `importer` is the name of the
 * library that has it. A `TwigError` that it throws gets the place of the import.
 */
export type ModuleFinder = (
  uri: string,
  locations: readonly string[],
  importer: string | null,
) => readonly ModuleText[];

/** A function of the program that runs the query. It takes any number of arguments. */
export type HostFunction = (args: readonly Sequence[]) => Sequence;

export interface ParseOptions {
  readonly findModules?: ModuleFinder;
  /** By `prefix:local`, by `Q{uri}local`, or by a plain name. */
  readonly functions?: ReadonlyMap<string, HostFunction>;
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
  readonly isPrivate: boolean;
  readonly binding: Binding;
  /** Its name among the caller's variables: the local name, or `Q{uri}local`. */
  readonly key: string;
  /** The caller's value comes first. With neither that nor `value`, a use is XPDY0002. */
  readonly external: boolean;
  /** May use later variables and any function, so evaluate it on demand. A cycle found then is XQDY0054. */
  readonly value: Expr | null;
}

export interface UserFunction {
  readonly isPrivate: boolean;
  readonly name: QName;
  readonly updating?: boolean;
  readonly parameters: readonly Binding[];
  readonly returns: SequenceType | null;
  /** Has no focus (XPDY0002). */
  readonly body: Expr;
  readonly offset: number;
}

export interface ContextItemDeclaration {
  /** Those that the query and its libraries declare. Each is of exactly one item. */
  readonly types: readonly SequenceType[];
  readonly external: boolean;
  readonly value: Expr | null;
}

/** What the query and each library module have of their own. */
export interface Module {
  /** Null for the query itself. */
  readonly name: string | null;
  /** With line ends normalised. */
  readonly text: string;
  /** The offset of its first character. The texts of libraries are numbered on from the query's. */
  readonly start: number;
  /** The indexes of the functions that it declares or imports. */
  readonly visibleFunctions: readonly number[];
  readonly baseUri: string | null;
  readonly copyMode: CopyMode;
  /** The declared properties of each decimal format, by `Q{uri}local`, and by '' for the default one. */
  readonly decimalFormats: ReadonlyMap<string, Readonly<Record<string, string>>>;
  /** The prefixes in scope after the prolog. */
  readonly namespaces: PrefixResolver;
}

export interface LibraryModule extends Module {
  readonly name: string;
  readonly uri: string;
}

/** Its variables and functions include those of its libraries. */
export interface QueryModule extends Module {
  /** All that it imports, directly or not, in the order of their offsets. */
  readonly libraries: readonly LibraryModule[];
  /** Whether it calls a `HostFunction`, which exists only on this thread. */
  readonly callsHost: boolean;
  readonly body: Expr;
  readonly variables: readonly GlobalVariable[];
  readonly functions: readonly UserFunction[];
  readonly contextItem: ContextItemDeclaration | null;
  /** The body gives the primitives of an update, and no result. */
  readonly updating: boolean;
  /** All variable ids are below this. */
  readonly variableCount: number;
  readonly xpath1: boolean;
  /** An absolute URI of a known collation, or null for code points. */
  readonly defaultCollation: string | null;
  readonly output: Readonly<OutputDeclarations>;
}

export function moduleAt(query: QueryModule, offset: number): Module {
  return query.libraries.findLast(({ start }) => start <= offset) ?? query;
}

/** Whether no module has a `declare copy-namespaces` under which a copy differs from its source. */
export function copiesPlainly(query: QueryModule): boolean {
  const isPlain = ({ copyMode }: Module): boolean => copyMode.preserve && copyMode.inherit;
  return isPlain(query) && query.libraries.every(isPlain);
}
