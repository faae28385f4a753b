/** The sections by name, in the order of the page, and the groups that name several at once. */
import { SetupError } from '../settings.js';
import { archives } from './archives.js';
import { commands } from './commands.js';
import { everyday } from './everyday.js';
import { higherOrder } from './higher-order.js';
import { hundredfold } from './hundredfold.js';
import { load } from './loads.js';
import { machines } from './machines.js';
import { natix } from './natix.js';
import { page } from './output/page.js';
import { custom, growth, kanjidic, xmark } from './queries.js';
import { question } from './question.js';
import { relational } from './output/relational.js';
import { manyFiles, manyPaths, tenfold } from './scale.js';
import type { Section } from './section.js';
import { summaries } from './summaries.js';
import { binding, reconstruction, skipping } from './switches.js';
import { tables } from './output/tables.js';
import { updates } from './output/updates.js';

export const GROUPS: Record<string, Record<string, Section>> = {
  peers: { load, archives, question, xmark, kanjidic, everyday },
  scale: { commands, growth, tenfold, 'many-paths': manyPaths, 'many-files': manyFiles },
  paper: { summaries, binding, reconstruction },
  axes: { natix, skipping },
  language: { 'higher-order': higherOrder },
  output: { tables, updates, page },
};

const STANDARD = Object.values(GROUPS).flatMap((group) => Object.entries(group));
export const SECTIONS: ReadonlyMap<string, Section> = new Map([
  ...STANDARD,
  ['hundredfold', hundredfold],
  ['machines', machines],
  ['relational', relational],
  ['custom', custom],
]);

/** No name stands for all but `custom`, `hundredfold`, which needs 22 GB of disk, and those that need servers. */
export function chooseSections(names: readonly string[]): Set<string> {
  if (names.length === 0) return new Set(STANDARD.map(([name]) => name));
  const chosen = names.flatMap((name) => (Object.hasOwn(GROUPS, name) ? Object.keys(GROUPS[name]) : name));
  const unknown = chosen.find((name) => !SECTIONS.has(name));
  if (unknown === undefined) return new Set(chosen);
  throw new SetupError(`There is no section "${unknown}". The sections are ${[...SECTIONS.keys()].join(', ')}.`);
}
