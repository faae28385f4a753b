/** Query lists and their answers, as files of tab-separated lines. */
import { existsSync, readFileSync } from 'node:fs';
import { SetupError } from '../settings.js';

export interface Query {
  readonly id: string;
  readonly text: string;
  /** Seconds after which twigdb gives up on this query, in place of the common limit. */
  readonly limit?: number;
}

export function readQueries(file: string): Query[] {
  const ids = new Set<string>();
  return linesOf(file).map((line) => {
    const [, id, text] = /^([^\t]+)\t(.+)$/s.exec(line) ?? [];
    if (!id) throw new SetupError(`A line of ${file} is not an id, a tab and a query: ${line}`);
    if (ids.has(id)) throw new SetupError(`${file} has the id ${id} twice.`);
    ids.add(id);
    return { id, text };
  });
}

/** The SHA-256 of each query's output, by id. */
export function readAnswers(file: string): Map<string, string> {
  const rows = linesOf(file).map((line) => line.split('\t'));
  return new Map(rows.map(([id, , digest]) => [id, digest]));
}

function linesOf(file: string): string[] {
  if (!existsSync(file)) throw new SetupError(`${file} does not exist.`);
  return readFileSync(file, 'utf8')
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '');
}
