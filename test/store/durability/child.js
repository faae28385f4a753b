/** A user of the built library in a process of its own. Each message from the parent is a task, and gets one reply. */

import { open } from '../../../dist/index.js';

let db;

const tasks = {
  async open({ folder, options, uid }) {
    if (uid !== undefined) {
      process.setgid(uid);
      process.setuid(uid);
    }
    db = await open(folder, options);
  },
  /** Uses up the descriptors that readers take by choice, so that the next reader takes links. */
  async crowd({ folder }) {
    for (let reader = 0; reader < 256; reader++) await open(folder);
  },
  close: () => db.close(),
  load: ({ documents, options }) => db.load(documents, options).then(() => undefined),
  remove: ({ names }) => db.remove(names),
  update: ({ text }) => db.update(text),
  compact: () => db.compact(),
  query: ({ text }) => db.query(text).text(),

  /** Replies once the load holds the lock, and never finishes it. */
  stall: ({ prefix = '<stalled>' }) =>
    new Promise((reading) => {
      async function* content() {
        yield prefix;
        reading();
        await new Promise(() => {});
      }
      void db.load({ name: 'stalled.xml', content: content() });
    }),

  /** Returns the distinct answers, and how many queries gave them. */
  async queryInLoop({ folder, text, milliseconds, reopen }) {
    const answers = new Set();
    let queries = 0;
    for (const end = Date.now() + milliseconds; Date.now() < end; queries++) {
      db ??= await open(folder, { readOnly: reopen });
      answers.add(await db.query(text).text());
      if (reopen) db = await db.close();
    }
    await db?.close();
    return { answers: [...answers], queries };
  },
};

process.on('message', (task) =>
  tasks[task.kind](task).then(
    (value) => process.send({ value }),
    ({ code, message }) => process.send({ error: { code, message } }),
  ),
);
process.send({});
