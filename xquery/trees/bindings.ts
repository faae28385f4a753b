/** The namespaces that are in scope for a constructed or copied element. */
import type { QName } from '../../xml/handler.js';
import type { NamespaceBinding } from '../model/node.js';

export const NO_BINDINGS: readonly NamespaceBinding[] = [];

/** Shares the parent's array where nothing changes, which is nearly everywhere. */
export function inScope(
  inherited: readonly NamespaceBinding[],
  own: readonly NamespaceBinding[],
  name: QName,
): readonly NamespaceBinding[] {
  if (inherited.length === 0 && own.length === 0) return NO_BINDINGS;
  const scope = new Map(inherited);
  let changed = false;
  for (const [prefix, uri] of name.uri === '' ? [...own, ['', '']] : own) {
    if ((scope.get(prefix) ?? '') === uri) continue;
    changed = true;
    // A prefix that is bound anew moves to the end, so that declarations print in the order of `own`.
    scope.delete(prefix);
    if (uri !== '') scope.set(prefix, uri);
  }
  return changed ? [...scope] : inherited;
}

/** A binding that the source's parent has and the source lacks must not come back through inheritance. */
export function withUndeclarations(
  scope: readonly NamespaceBinding[],
  outer = NO_BINDINGS,
): readonly NamespaceBinding[] {
  if (outer.length === 0 || outer === scope) return scope;
  const kept = new Map(scope);
  return [...scope, ...outer.filter(([prefix]) => !kept.has(prefix)).map(([prefix]) => [prefix, ''] as const)];
}
