/** The sentence that ends each part of the page: when, how and on what it was measured. */
import { spawnSync } from 'node:child_process';
import os from 'node:os';
import type { FilePeer } from '../engines/file-peers.js';
import type { Peer } from '../engines/peers.js';
import type { Settings } from '../settings.js';

const DEBIAN_PACKAGES = {
  BaseX: 'basex',
  Saxon: 'libsaxonhe-java',
  xmllint: 'libxml2-utils',
  pugixml: 'libpugixml-dev',
};

export function provenance(section: string, settings: Settings, peers: readonly (Peer | FilePeer)[]): string {
  const { repeat, briefRepeat, limit } = settings;
  const machine = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim() ?? os.arch()}`;
  const software = [os.type(), `Node ${process.versions.node}`, ...peers.map(versionOf)];
  if (peers.includes('BaseX') || peers.includes('Saxon'))
    software.push(`Java ${/"(.*?)"/.exec(outputOf('java', '-version'))?.[1]}`);
  const flags = `--repeat ${repeat} --brief-repeat ${briefRepeat} --limit ${limit}`;
  return (
    `Measured on ${new Date().toISOString().slice(0, 10)} by \`npm run bench -- ${section} ${flags}\`, ` +
    `on ${machine} with ${Math.round(os.totalmem() / 2 ** 30)} GiB: ${software.join(', ')}.`
  );
}

function versionOf(peer: Peer | FilePeer): string {
  const version = outputOf('dpkg-query', '-Wf', '${Version}', DEBIAN_PACKAGES[peer]);
  return `${peer} ${/^\d[\d.]*/.exec(version)?.[0] ?? ''}`.trim();
}

function outputOf(program: string, ...args: string[]): string {
  const { stdout, stderr } = spawnSync(program, args, { encoding: 'utf8' });
  return stdout || stderr || '';
}
