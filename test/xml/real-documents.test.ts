import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { cutDocument } from '../../xml/cut-document.js';
import { parsePartialTree } from '../../xml/parse.js';
import { CanonicalWriter } from './canonical.js';

const data = path.resolve(import.meta.dirname, '../../../shared/data');
const hasXmllint = !spawnSync('xmllint', ['--version']).error;

const xmlFiles = (folder: string) =>
  (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith('.xml'))
    .map((name) => path.join(folder, name));

describe.skipIf(!hasXmllint)(
  'real documents equal xmllint --c14n (needs xmllint, ../shared/data and kanjidic-xml)',
  () => {
    it.for([
      ['dblp', xmlFiles(path.join(data, 'dblp'))],
      ['the plays', xmlFiles(path.join(data, 'shakespeare'))],
      ['TEI', xmlFiles(path.join(data, 'tei'))],
      ['kanjidic', ['/usr/share/edict/kanjidic2.xml.gz'].filter(existsSync)],
    ] as const)('%s', async ([, files], { skip }) => {
      skip(files.length === 0, 'The files are not on this machine.');
      for (const file of files) {
        const writer = new CanonicalWriter('c14n');
        for await (const tree of cutDocument({ path: file })) {
          expect(parsePartialTree(tree, writer)).toMatchObject({ warnings: [], repairs: [] });
        }
        const expected = spawnSync('xmllint', ['--nonet', '--c14n', file], { maxBuffer: 1 << 28 }).stdout;
        expect(Buffer.from(writer.output).equals(expected), file).toBe(true);
      }
    });
  },
);
