/** xmllint and pugixml, which parse a file for each question. */
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import type { Settings } from '../settings.js';

export type FilePeer = 'xmllint' | 'pugixml';

/** The command line that prints the value of an XPath expression. */
export type Asker = (file: string, xpath: string) => string[];

/** Null, with a message, if the peer cannot run here. */
export function askerOf(peer: FilePeer, { shared, out }: Settings): Asker | null {
  if (peer === 'xmllint') {
    if (spawnSync('xmllint', ['--version']).status === 0) return (file, xpath) => ['xmllint', '--xpath', xpath, file];
    console.error("xmllint is left out: it is not installed. Install Debian's libxml2-utils.");
    return null;
  }
  const source = path.join(shared, 'peers/PugiQuery.cpp');
  const program = path.join(out, 'pugi-query');
  const { status } = spawnSync('g++', ['-O2', source, '-lpugixml', '-o', program]);
  if (status === 0) return (file, xpath) => [program, file, xpath];
  console.error(
    `pugixml is left out: ${source} is missing or does not compile. It needs Debian's g++ and libpugixml-dev.`,
  );
  return null;
}
