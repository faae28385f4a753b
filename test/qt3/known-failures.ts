/**
 * The list of the cases that fail. It has groups, separated by empty lines. Each opens with its reason, on lines that
 * begin with `#`, and then names its cases.
 */
import { readFileSync, writeFileSync } from 'node:fs';

const FILE = new URL('known-failures.txt', import.meta.url);

interface Group {
  readonly reason: string[];
  readonly cases: string[];
}

function readGroups(): Group[] {
  return readFileSync(FILE, 'utf8')
    .split(/(?:\r?\n){2,}/)
    .map((group) => group.split(/\r?\n/).filter(Boolean))
    .map((lines) => ({
      reason: lines.filter((line) => line.startsWith('#')),
      cases: lines.filter((line) => !line.startsWith('#')),
    }));
}

/** The reason for each case, which is empty if its group has none. */
export function readKnownFailures(): Map<string, string> {
  return new Map(readGroups().flatMap(({ reason, cases }) => cases.map((id) => [id, reason.join('\n')] as const)));
}

/** Takes the other cases off the list. */
export function keepKnownFailures(kept: ReadonlyMap<string, string>): void {
  const groups = readGroups()
    .map(({ reason, cases }) => ({ reason, cases: cases.filter((id) => kept.has(id)) }))
    .filter(({ cases }) => cases.length > 0);
  writeFileSync(FILE, groups.map(({ reason, cases }) => `${[...reason, ...cases].join('\n')}\n`).join('\n'));
}
