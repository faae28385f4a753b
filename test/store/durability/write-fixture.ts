/**
 * Writes the fixture store of the current format: `npx tsx test/store/durability/write-fixture.ts`.
 * Run it for a new format version only. If the fixture of a released version no longer opens, the code is wrong.
 */

import fs from 'node:fs';
import path from 'node:path';
import { FORMAT_VERSION } from '../../../store/backends/format.js';
import { Store } from '../../../store/store.js';
import { FIXTURE_DOCUMENTS } from './fixture-documents.js';
import { packing } from '../../../store/backends/leveldb/packs/pack-files.js';

const folder = path.join(import.meta.dirname, `../fixtures/format-${FORMAT_VERSION}.twig`);
fs.rmSync(folder, { recursive: true, force: true });
// The larger objects become packs.
packing.fromBytes = 2000;
const store = await Store.open(folder);
const sources = [...FIXTURE_DOCUMENTS].map(([name, content]) => ({ name, content }));
await store.load([{ name: 'removed.xml', content: '<removed/>' }, ...sources], { chunkSize: 4096, threads: 1 });
await store.remove('removed.xml');
await store.close();
// LevelDB's messages name this machine's paths, and its lock and log are empty.
for (const name of fs.readdirSync(folder)) if (/^LO|\.log$/.test(name)) fs.rmSync(path.join(folder, name));
