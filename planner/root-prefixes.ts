import { TwigError } from '../errors.js';
import type { Snapshot } from '../store/read/snapshot.js';
import { Clock } from '../vectors/clock.js';
import { ELEMENT, NAMESPACE } from '../xml/node-kind.js';
import { oneRun } from './joins/runs.js';
import { descend } from './joins/stack-tree-desc.js';

/** The URI that root elements declare for a prefix: those of one document, or with -1 of all. */
export function rootPrefix(snapshot: Snapshot, document: number, prefix: string): string | undefined {
  const { summary } = snapshot;
  const documents = document < 0 ? oneRun(0, summary.count[0]) : oneRun(document, document + 1);
  const uris = new Set<string>();
  for (let root = 1; root < summary.size; root = summary.end[root]) {
    if (summary.kind[root] !== ELEMENT) continue;
    for (let path = root + 1; path < summary.end[root]; path = summary.end[path]) {
      if (summary.kind[path] !== NAMESPACE || summary.nameOf(path).local !== prefix) continue;
      const [from = 0, to = 0] = descend({ snapshot, summary, minimize: true, clock: new Clock() }, 0, documents, path);
      for (let ordinal = from; ordinal < to && uris.size < 2; ordinal++)
        uris.add(snapshot.cursor(path).string(ordinal));
    }
  }
  const [uri, other] = uris;
  if (other === undefined) return uri;
  throw new TwigError(
    'XPST0081',
    `The documents bind the prefix "${prefix}" to both ${uri} and ${other}. Choose one with --ns ${prefix}=URI.`,
  );
}
