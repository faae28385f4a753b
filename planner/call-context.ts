import { escapeControls } from '../basics/controls.js';
import type { Snapshot } from '../store/read/snapshot.js';
import type { CallContext, Resource } from '../xquery/functions/context.js';
import { stringOf, typeNameOf, type Sequence } from '../xquery/model/item.js';
import type { XNode } from '../xquery/model/node.js';
import { CODEPOINT_COLLATION, findCollation } from '../xquery/operators/collation.js';
import { SortKeys } from '../xquery/operators/collations/sort-keys.js';
import type { QueryModule } from '../xquery/syntax/module.js';
import { Atomic } from '../xquery/types/atomic.js';

export type Resources = Readonly<Record<string, Resource>>;

const TRACED_ITEMS = 20;

/** What the function library sees of a query and its store. The implicit timezone is UTC on every machine. */
export function createCallContext(
  module: QueryModule,
  snapshot: Snapshot,
  now = Date.now(),
  resources: Resources = {},
): CallContext {
  const documents = (): XNode[] =>
    Array.from({ length: snapshot.summary.count[0] }, (_, ordinal) => snapshot.node(0, ordinal));
  return {
    now,
    implicitTimezone: 0,
    defaultCollation: module.defaultCollation === null ? CODEPOINT_COLLATION : findCollation(module.defaultCollation)!,
    baseUri: module.baseUri,
    decimalFormats: module.decimalFormats,
    namespaces: { get: module.namespaces },
    document(name) {
      const ordinal = snapshot.findDocument(name);
      return ordinal < 0 ? null : snapshot.node(0, ordinal);
    },
    // A named collection is the documents below that folder.
    collection(name) {
      if (!name) return documents();
      const folder = name.endsWith('/') ? name : `${name}/`;
      const inside = documents().filter((document) => document.documentUri()!.startsWith(folder));
      return inside.length > 0 ? inside : null;
    },
    resource: (name) => (Object.hasOwn(resources, name) ? resources[name] : undefined),
    sortKeys: new SortKeys(),
    trace(value: Sequence, label) {
      const shown = value
        .slice(0, TRACED_ITEMS)
        .map((item) => (item instanceof Atomic ? stringOf(item) : typeNameOf(item)));
      const line = `${label ? `${label}: ` : ''}${shown.join(', ')}${value.length > TRACED_ITEMS ? ', …' : ''}\n`;
      process.stderr.write(process.stderr.isTTY ? escapeControls(line) : line);
    },
  };
}
