/** The summary as data, and printed or drawn with sample values. */
import { TwigError } from '../../errors.js';
import { JsonStyle } from '../../reconstruct/json/json-style.js';
import { findStatistics } from '../../reconstruct/values/statistics.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { describeSummary } from '../../summary/views/describe.js';
import { select, SELECTED } from '../../summary/views/selection.js';
import type { ValueStats } from '../../summary/views/stats.js';
import type { Reading } from '../reading/reading.js';
import type { RenderSummaryOptions, StoreSummary, SummaryOptions } from '../types/structure.js';

const VALUES_SAMPLED = 32;

/** The first value that is not blank among a path's first few. Damaged values do not keep the summary from showing. */
function sampleOf(snapshot: Snapshot, path: number): string | undefined {
  try {
    const cursor = snapshot.newCursor(path);
    for (let ordinal = 0; ordinal < Math.min(cursor.count, VALUES_SAMPLED); ordinal++) {
      const value = cursor.string(ordinal);
      if (value.trim() !== '') return value;
    }
    return '';
  } catch {
    return undefined;
  }
}

async function statisticsFor(reading: Reading, options: SummaryOptions): Promise<Map<number, ValueStats> | undefined> {
  if (!options.stats) return undefined;
  const { state } = select(reading.snapshot.summary, options);
  const paths = [...state.keys()].filter((path) => path > 0 && state[path] === SELECTED);
  return reading.perform(findStatistics(reading.snapshot, paths));
}

export async function summarize(reading: Reading, options: SummaryOptions): Promise<StoreSummary> {
  const { path, depth } = options;
  return describeSummary(reading.snapshot.summary, { path, depth, stats: await statisticsFor(reading, options) });
}

async function writeTypes(reading: Reading, options: RenderSummaryOptions): Promise<string> {
  const { typeScriptOf } = await import('../../reconstruct/json/typescript.js');
  const { state } = select(reading.snapshot.summary, options);
  return reading.perform(typeScriptOf(reading.snapshot, (path) => state[path] === SELECTED, new JsonStyle(options)));
}

export async function drawSummary(reading: Reading, options: RenderSummaryOptions): Promise<Buffer> {
  const { renderSummary } = await import('../../summary/render.js');
  const { snapshot } = reading;
  const { format, path, depth, color, title, query } = options;
  if (options.stats && format !== undefined && format !== 'tree' && format !== 'json') {
    throw new TwigError('INVALID_ARGUMENT', `The format ${format} cannot show statistics. Use tree or json.`);
  }
  if (format === 'ts') return Buffer.from(await writeTypes(reading, options));
  const stats = await statisticsFor(reading, options);
  const highlight = query === undefined ? undefined : reading.prepare(query).prepared.patterns;
  // The JSON format equals `summary()`, which needs no read.
  const sample = format === 'json' ? undefined : (at: number) => sampleOf(snapshot, at);
  const drawn = await renderSummary(snapshot.summary, { format, path, depth, color, title, highlight, sample, stats });
  return Buffer.from(drawn);
}
