/** Parses a DTD that many files share only once. An entry is good while the files behind it are unchanged. */
import fs from 'node:fs';
import { parseDoctype, type DoctypeSource, type ParsedDoctype } from './doctype.js';
import type { Root } from './dtd.js';

const MAX_ENTRIES = 32;
const MAX_KEY_LENGTH = 1 << 20;

const cache = new Map<string, { parsed: ParsedDoctype; stamp: string }>();

export function sharedDoctype(source: DoctypeSource): ParsedDoctype {
  const { text, span, base, roots, dtdFile, standalone, xml11, repair } = source;
  const doctype = span ? text.slice(span.start, span.end) : '';
  const places = roots.map((root) => (typeof root === 'string' ? root : [root.id, root.version]));
  const key = JSON.stringify([doctype, base, places, dtdFile, standalone, xml11, repair]);
  const entry = cache.get(key);
  if (entry && entry.stamp === stampOf(entry.parsed.files)) return withRoots(entry.parsed, roots);

  const parsed = parseDoctype(source);
  // A repair in the internal subset has a place, which is true of this document only.
  if (key.length <= MAX_KEY_LENGTH && parsed.repair?.file !== source.file) {
    if (cache.size >= MAX_ENTRIES) cache.delete(cache.keys().next().value!);
    // The clone's strings are no slices of the document, which would otherwise stay in memory.
    cache.set(key, { parsed: structuredClone(withRoots(parsed, [])), stamp: stampOf(parsed.files) });
  }
  return parsed;
}

/** An entry has no roots, since those of an archive hold its parts in memory. */
function withRoots(parsed: ParsedDoctype, roots: readonly Root[]): ParsedDoctype {
  return { ...parsed, dtd: { ...parsed.dtd, roots } };
}

function stampOf(files: readonly string[]): string {
  return files.map(stampOfFile).join();
}

function stampOfFile(file: string): string {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : 'absent';
  } catch {
    return 'unreadable';
  }
}
