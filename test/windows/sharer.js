/** One of several processes that use the store `store` in the current folder. It prints what it saw, as JSON. */
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { open } from '../../dist/index.js';

const failures = [];
const record = (error) => void failures.push(`${error.code}: ${error.message}`);
const noise = (bytes) =>
  `<d>${randomBytes(bytes)
    .toString('hex')
    .replace(/.{500}/g, '<v>$&</v>')}</d>`;

async function waitFor(file) {
  while (!existsSync(file)) await sleep(20);
}

function tableBytes() {
  const tables = readdirSync('store', { recursive: true }).filter((name) => /\.(ldb|pack)$/.test(name));
  return tables.reduce((sum, name) => sum + statSync(`store/${name}`).size, 0);
}

const roles = {
  /** Each load adds a document and replaces another, so that tables are merged and deleted all the time. */
  async write(writer, loads) {
    const db = await open('store', { lockTimeout: Infinity });
    await waitFor('kept.ready');
    await waitFor('reopened.ready');
    for (let load = 0; load < Number(loads); load++) {
      const documents = [
        { name: `${writer}${load}`, content: `<${writer}/>` },
        { name: writer, content: `<total by="${writer}" loads="${load + 1}">${noise(20_000)}</total>` },
      ];
      await db.load(documents, { replace: true }).catch(record);
      await db.query('count(//v)').text().catch(record);
    }
    await db.close();
    return {};
  },

  /** In every committed state, each total agrees with the number of its writer's documents. */
  async read(how) {
    const query = `count(/(a|b)), sum(/total/@loads), count(//v[string-length() = 500]) div 80 - count(/total)`;
    const states = new Set();
    let db = await open('store');
    writeFileSync(`${how}.ready`, '');
    while (!existsSync('stop')) {
      try {
        const [documents, loads, missing] = await db.query(query).values();
        if (documents !== loads || missing !== 0) failures.push(`saw ${documents}, ${loads}, ${missing}`);
        states.add(documents);
        if (how === 'reopened') db = await db.close().then(() => open('store', { readOnly: true }));
      } catch (error) {
        record(error);
      }
    }
    await db.close();
    return { states: states.size };
  },

  /** Removes a document beside a reader that has read it, and lets the reader go on to its next query. */
  async free() {
    const [writer, reader] = [await open('store'), await open('store')];
    await writer.load([{ name: 'large', content: noise(4e6) }]);
    await writer.load([{ name: 'small', content: '<small/>' }]);
    for (const db of [writer, reader]) await db.query('string-length(/d)').text();
    const before = tableBytes();
    await writer.remove('large');
    const left = await reader.query('/*').text();
    const after = tableBytes();
    await Promise.all([writer.close(), reader.close()]);
    return { before, after, left };
  },
};

const [role, ...args] = process.argv.slice(2);
console.log(JSON.stringify({ ...(await roles[role](...args)), failures }));
