/** The shell's history file: one entry a line, oldest first. A history that cannot be kept is not an error. */
import { readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';

export const HISTORY_SIZE = 1000;

function historyFile(): string {
  return process.env.TWIGDB_HISTORY ?? path.join(homedir(), '.twigdb_history');
}

/** Newest first, as readline keeps it. */
export function readHistory(): string[] {
  try {
    return readFileSync(historyFile(), 'utf8').split('\n').filter(Boolean).reverse();
  } catch {
    return [];
  }
}

/** Reads the file again, so that shells which run side by side keep each other's entries. */
export function appendHistory(entry: string): void {
  const entries = [entry, ...readHistory().filter((earlier) => earlier !== entry)].slice(0, HISTORY_SIZE);
  try {
    writeFileSync(historyFile(), `${entries.reverse().join('\n')}\n`, { mode: 0o600 });
  } catch {
    // The shell works without it.
  }
}
