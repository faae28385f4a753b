/**
 * The syntax tree, after static analysis. Names are expanded, variables are numbered, calls are resolved, and the
 * abbreviations (`//`, `..`, `@`, `=>`, `||`, unary `?`, parentheses, pragmas, `ordered {}`) are gone. Every node
 * has the `offset` of its place in the query text. No tree is deeper than `MAX_DEPTH`, so passes may recurse.
 */
import type { QName } from '../../xml/handler.js';
import type { FunctionDefinition } from '../functions/registry.js';
import type { Atomic } from '../model/item.js';
import type { Axis, NodeTest } from '../model/node-test.js';
import type { NamespaceBinding } from '../model/node.js';
import type { ArithmeticOperator } from '../operators/arithmetic-operator.js';
import type { AtomicType } from '../types/atomic-type.js';
import type { SequenceType } from '../casting/sequence-type.js';
import type { PrefixResolver } from '../types/lexical.js';

/** The place where a variable is bound. `id` is unique in the module and below its `variableCount`. */
export interface Binding {
  readonly id: number;
  readonly name: QName;
  /** A declared type. Parameters are converted to it; any other variable must match it (XPTY0004). */
  readonly type: SequenceType | null;
  readonly offset: number;
}

export type { ArithmeticOperator };
export type ValueOperator = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';
export type GeneralOperator = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type NodeOperator = 'is' | '<<' | '>>';

type Node<Kind extends string, Fields = unknown> = { readonly kind: Kind; readonly offset: number } & Readonly<Fields>;

interface Binary<Operator> {
  operator: Operator;
  left: Expr;
  right: Expr;
}

/** Occurs only in a path. Its predicates count along the axis. */
export type AxisStep = Node<'step', { axis: Axis; test: NodeTest; predicates: readonly Expr[] }>;

export type Expr =
  | Node<'literal', { value: Atomic }>
  /** No items is `()`. Never one item. */
  | Node<'sequence', { items: readonly Expr[] }>
  | Node<'variable', { id: number; name: QName }>
  /** `implicit` when no `.` was written: a path from such a non-node fails with XPTY0020, not XPTY0019. */
  | Node<'context', { implicit: boolean }>
  | Node<'position'>
  | Node<'last'>
  /** A leading `/`. */
  | Node<'root'>
  /** `start/step/step`, with at least one step. A relative path starts at `context`. */
  | Node<'path', { start: Expr; steps: readonly (AxisStep | Expr)[] }>
  | Node<'filter', { base: Expr; predicates: readonly Expr[] }>
  | Node<'simple-map', { left: Expr; right: Expr }>
  | Node<'and' | 'or', { operands: readonly Expr[] }>
  | Node<'union', { operands: readonly Expr[] }>
  | Node<'intersect' | 'except', { left: Expr; right: Expr }>
  | Node<'range', { left: Expr; right: Expr }>
  | Node<'arithmetic', Binary<ArithmeticOperator>>
  /** A run of signs is reduced to one. */
  | Node<'unary', { operator: '+' | '-'; operand: Expr }>
  | Node<'value-comparison', Binary<ValueOperator>>
  | Node<'general-comparison', Binary<GeneralOperator>>
  | Node<'node-comparison', Binary<NodeOperator>>
  | Node<'instance-of' | 'treat', { operand: Expr; type: SequenceType }>
  /** Also a constructor function. `optional` is the `?` that lets an empty operand through. */
  | Node<'cast' | 'castable', { operand: Expr; type: AtomicType; optional: boolean; namespaces: PrefixResolver }>
  /** The arguments are not converted yet. One that defaults to the context item is present. */
  | Node<'call', { definition: FunctionDefinition; args: readonly Expr[] }>
  /** `index` is into the module's `functions`. */
  | Node<'user-call', { index: number; args: readonly Expr[] }>
  | Node<'if', { condition: Expr; then: Expr; else: Expr }>
  | Node<'flwor', { clauses: readonly Clause[]; result: Expr }>
  /** Several variables become nested quantifiers. */
  | Node<'some' | 'every', { binding: Binding; source: Expr; condition: Expr }>
  | Node<'switch', { operand: Expr; cases: readonly SwitchCase[]; default: Expr }>
  | Node<'typeswitch', { operand: Expr; cases: readonly TypeCase[]; default: Omit<TypeCase, 'types'> }>
  | Node<'try', { body: Expr; catches: readonly CatchClause[] }>
  | Node<'map', { entries: readonly { readonly key: Expr; readonly value: Expr }[] }>
  | Node<'square-array', { members: readonly Expr[] }>
  | Node<'curly-array', { content: Expr }>
  /** `base?key`, and `base?*` when `key` is null. The key has the focus of the whole expression. */
  | Node<'lookup', { base: Expr; key: Expr | null }>
  /** `target(args)`. With a null for a `?` it is a partial application, also of a function that is called by name. */
  | Node<'dynamic-call', { target: Expr; args: readonly (Expr | null)[] }>
  /** The body has no focus. */
  | Node<'inline-function', { parameters: readonly Binding[]; returns: SequenceType | null; body: Expr }>
  /** `name#arity`. `call` calls that function with the parameters, and has the focus of the reference. */
  | Node<'function-reference', { name: QName; parameters: readonly Binding[]; call: Expr }>
  | Node<'function-lookup', { args: readonly Expr[] }>
  | Constructor;

export type Clause =
  | Node<'for', { binding: Binding; position: Binding | null; allowingEmpty: boolean; source: Expr }>
  | Node<'let', { binding: Binding; value: Expr }>
  /** With no `end`, a window lasts until the next starts. With `onlyEnd`, one whose end is not found is dropped. */
  | Node<
      'window',
      { binding: Binding; sliding: boolean; source: Expr; start: WindowEdge; end: WindowEdge | null; onlyEnd: boolean }
    >
  | Node<'where', { condition: Expr }>
  | Node<'count', { binding: Binding }>
  /** Always stable. */
  | Node<'order-by', { keys: readonly OrderKey[] }>
  /**
   * Every variable of the FLWOR is bound anew, under a new id. `$k := e` has become a `let` of `data(e)` before
   * the clause. `rebound` lists only those other variables that are used afterwards.
   */
  | Node<'group-by', { keys: readonly GroupKey[]; rebound: readonly Rebinding[] }>;

/** The start or the end of a window. */
export interface WindowEdge {
  /** The item there, its position, the item before it and the item after it. */
  readonly bindings: readonly (Binding | null)[];
  readonly condition: Expr;
}

export interface OrderKey {
  readonly value: Expr;
  readonly descending: boolean;
  /** The prolog's default is applied. */
  readonly emptyGreatest: boolean;
  /** An absolute URI of a known collation, or null for the default. */
  readonly collation: string | null;
}

/** In each group, `to` is the concatenation of the values of the variable `from`. */
export interface Rebinding {
  readonly from: number;
  readonly to: Binding;
}

/** The key is the atomized value of the variable `from`, at most one item (XPTY0004). `to` is bound to it. */
export interface GroupKey extends Rebinding {
  readonly collation: string | null;
}

export interface SwitchCase {
  readonly values: readonly Expr[];
  readonly result: Expr;
}

export interface TypeCase {
  readonly types: readonly SequenceType[];
  readonly binding: Binding | null;
  readonly result: Expr;
}

export type ErrorField = 'code' | 'description' | 'value' | 'module' | 'line-number' | 'column-number' | 'additional';

export interface CatchClause {
  /** Tests of the error's name. Null matches anything. */
  readonly tests: readonly { readonly uri: string | null; readonly local: string | null }[];
  /** The `$err:…` variables that `result` uses. */
  readonly variables: readonly { readonly field: ErrorField; readonly binding: Binding }[];
  readonly result: Expr;
}

/** A name known only at run time: give its value to `computedName` in trees/names.ts. */
export type ComputedName = Node<'computed-name', { value: Expr; namespaces: PrefixResolver }>;
export type ConstructorName = Node<'static-name', { name: QName }> | ComputedName;

/** Direct and computed constructors. Each has a function of the same name in trees/construct.ts. */
export type Constructor =
  | Node<'document', { content: Expr }>
  /**
   * `content` has one part for each enclosed expression, nested constructor and run of characters (a string
   * literal). Atomic values are joined by spaces within a part, not across parts. Direct attributes come first,
   * as `attribute` parts. `declarations` are those of this and all enclosing direct constructors, one a prefix.
   */
  | Node<'element', { name: ConstructorName; declarations: readonly NamespaceBinding[]; content: readonly Expr[] }>
  /** `value` has parts, as an element's content has. */
  | Node<'attribute', { name: ConstructorName; value: readonly Expr[] }>
  | Node<'text' | 'comment', { content: Expr }>
  /** A static target or prefix is a string literal. */
  | Node<'processing-instruction', { target: Expr; content: Expr }>
  | Node<'namespace', { prefix: Expr; uri: Expr }>;

export type ExprOf<Kind extends Expr['kind']> = Expr & { readonly kind: Kind };
