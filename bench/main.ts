/** `npm run bench`: runs the chosen sections, stores their figures, and rewrites their parts of the page. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pushAll } from '../basics/arrays.js';
import { Peers } from './engines/peers.js';
import { Twigdb } from './engines/twigdb.js';
import { Inputs } from './inputs/inputs.js';
import { withOverview } from './report/overview.js';
import { tidy, writePart } from './report/page.js';
import { provenance } from './report/provenance.js';
import { targetTable, type Target } from './report/targets.js';
import { chooseSections, GROUPS, SECTIONS } from './sections/catalogue.js';
import type { Bench } from './sections/section.js';
import { FLAGS, MEASUREMENTS, parseSettings, ROOT, SetupError } from './settings.js';

function usage(): string {
  const groups = Object.entries(GROUPS).map(([name, group]) => `  ${name.padEnd(20)}${Object.keys(group).join(' ')}`);
  return `npm run bench -- [SECTION or GROUP...] [FLAG...]\n\nGroups and their sections:\n${groups.join('\n')}\n\nFlags:\n${FLAGS}`;
}

/** The page takes only whole sections, with both sides of every ratio from one run. */
function reasonNotToPublish({ settings, peers }: Bench): string | null {
  if (settings.quick) return 'the figures of --quick say nothing about the targets';
  if (settings.only) return '--only leaves queries out';
  if (settings.ours || [...peers.asked.values()].includes(false)) {
    return "a peer did not run, and any peer's figure above is from an earlier run";
  }
  return null;
}

async function writeOverview(): Promise<void> {
  const page = path.join(ROOT, 'docs/performance.md');
  writeFileSync(page, await tidy(withOverview(readFileSync(page, 'utf8'), readFileSync(MEASUREMENTS, 'utf8'))));
}

async function runSection(name: string, bench: Bench): Promise<readonly Target[]> {
  const { settings, peers } = bench;
  const started = performance.now();
  peers.asked.clear();
  const { blocks, targets, figures, pace } = await SECTIONS.get(name)!(bench);
  const ran = [...peers.asked].filter(([, hasRun]) => hasRun).map(([peer]) => peer);
  const origin = provenance(name, { ...settings, ...pace }, ran);
  const text = await tidy([targetTable(targets), ...blocks, origin].join('\n\n'));
  console.log(text);
  const reason = reasonNotToPublish(bench);
  const file = path.join(settings.out, 'figures', `${name}${reason ? '.partial' : ''}.json`);
  writeFileSync(file, JSON.stringify({ origin, targets, figures }, null, 2));
  if (!reason) await writePart(settings.page, name, text);
  if (!reason && settings.page === MEASUREMENTS) await writeOverview();
  const outcome = reason ? `The page is not written: ${reason}` : `Written to ${path.relative('', settings.page)}`;
  console.log(`Took ${Math.round((performance.now() - started) / 1000)} s. ${outcome}.\n`);
  return targets;
}

function fail(error: unknown): void {
  console.error(error instanceof SetupError ? error.message : error);
  process.exitCode = 1;
}

async function main(): Promise<void> {
  const settings = parseSettings(process.argv.slice(2));
  if (settings.help) return console.log(usage());
  const names = chooseSections(settings.sections);
  for (const folder of ['figures', 'stores']) mkdirSync(path.join(settings.out, folder), { recursive: true });
  const bench = { settings, inputs: new Inputs(settings), twigdb: new Twigdb(settings), peers: new Peers(settings) };
  const all: Target[] = [];
  for (const name of names) {
    console.log(`## ${name}\n`);
    // A section that cannot run does not keep the others from running.
    const targets = await runSection(name, bench).catch(fail);
    if (targets)
      pushAll(
        all,
        targets.map((target) => ({ ...target, what: `${name}: ${target.what}` })),
      );
    else all.push({ what: `${name}: runs`, wanted: 'yes', measured: 'no', verdict: 'missed' });
  }
  if (names.size > 1) console.log(await tidy(`## All targets\n\n${targetTable(all)}`));
  if (all.some(({ vital, verdict }) => vital && verdict === 'missed')) process.exitCode = 1;
}

await main().catch(fail);
