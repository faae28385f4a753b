/** The performance page. Each section owns the text between its two markers, and says where that was measured. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import { format, resolveConfig } from 'prettier';
import type { Peer } from '../engines/peers.js';
import { ROOT, SetupError, type Settings } from '../settings.js';

export function replacePart(page: string, section: string, text: string): string {
  const [opening, closing] = [`<!-- bench:${section} -->`, `<!-- /bench:${section} -->`];
  const start = page.indexOf(opening);
  const end = page.indexOf(closing, start);
  if (start < 0 || end < 0) throw new SetupError(`The page needs the lines ${opening} and ${closing}.`);
  return `${page.slice(0, start)}${opening}\n\n${text}\n\n${page.slice(end)}`;
}

export async function writePart(file: string, section: string, text: string): Promise<void> {
  writeFileSync(file, await tidy(replacePart(readFileSync(file, 'utf8'), section, text)));
}

/** Aligns the tables, in the style of the other pages. */
export async function tidy(markdown: string): Promise<string> {
  return format(markdown, { ...(await resolveConfig(`${ROOT}/README.md`)), parser: 'markdown' });
}

export function provenance(section: string, settings: Settings, peers: readonly Peer[]): string {
  const { repeat, briefRepeat, limit } = settings;
  const machine = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim() ?? os.arch()}`;
  const software = [os.type(), `Node ${process.versions.node}`, ...peers.map(versionOf)];
  if (peers.length > 0) software.push(`Java ${/"(.*?)"/.exec(outputOf('java', '-version'))?.[1]}`);
  const flags = `--repeat ${repeat} --brief-repeat ${briefRepeat} --limit ${limit}`;
  return (
    `Measured on ${new Date().toISOString().slice(0, 10)} by \`npm run bench -- ${section} ${flags}\`, ` +
    `on ${machine} with ${Math.round(os.totalmem() / 2 ** 30)} GiB: ${software.join(', ')}.`
  );
}

function versionOf(peer: Peer): string {
  const version = outputOf('dpkg-query', '-Wf', '${Version}', peer === 'BaseX' ? 'basex' : 'libsaxonhe-java');
  return `${peer} ${/^\d[\d.]*/.exec(version)?.[0] ?? ''}`.trim();
}

function outputOf(program: string, ...args: string[]): string {
  const { stdout, stderr } = spawnSync(program, args, { encoding: 'utf8' });
  return stdout || stderr || '';
}
