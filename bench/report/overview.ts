/** The tables of the short page. They are read off the page of measurements, so the two cannot disagree. */
import { table } from './format.js';
import { replacePart } from './page.js';

interface Listed {
  /** A link to the heading that it stands under. */
  readonly part: string;
  readonly what: string;
  readonly wanted: string;
  readonly measured: string;
  readonly isMissed: boolean;
}

const TARGET_ROW = /^\| (.+?) +\| +(.+?) \| +(.+?) \| +(met|\*\*missed\*\*) \|$/;
/** A comparison with a peer that is about no single document or family of queries, whose names are in code marks. */
const HEADLINE = /^(?!.*`.*, against (BaseX|Saxon)).*against (?!one)/;

function targetsOn(measurements: string): Listed[] {
  const targets: Listed[] = [];
  let part = '';
  for (const line of measurements.split(/\r?\n/)) {
    const heading = /^#+ (.+)/.exec(line)?.[1];
    const anchor = heading
      ?.toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
    if (heading) part = `[${heading}](measurements.md#${anchor})`;
    const [, what, wanted, measured, verdict] = TARGET_ROW.exec(line) ?? [];
    if (verdict) targets.push({ part, what, wanted, measured, isMissed: verdict !== 'met' });
  }
  return targets;
}

export function withOverview(page: string, measurements: string): string {
  const targets = targetsOn(measurements);
  const headlines = targets
    .filter(({ what }) => HEADLINE.test(what))
    .map(({ part, what, measured }) => [`${part}: ${what}`, measured]);
  const missed = targets
    .filter(({ isMissed }) => isMissed)
    .map(({ part, what, wanted, measured }) => [`${part}: ${what}`, wanted, measured]);
  const withHeadlines = replacePart(page, 'headlines', table(['Work', 'Measured'], headlines));
  return replacePart(withHeadlines, 'missed', table(['Target', 'Wanted', 'Measured'], missed));
}
