/** The sentence that ends each part of the page: when, how and on what it was measured. */
import { spawnSync } from 'node:child_process';
import os from 'node:os';
import type { Peer } from '../engines/peers.js';
import type { Settings } from '../settings.js';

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
