import { expect, onTestFinished, test } from 'vitest';
import { open, type Database } from '../../index.js';

const SHOP = `<shop xmlns:a="urn:x" xmlns:b="urn:x">
  <shelf><book id="1"><tag>x</tag><tag>y</tag><by><n>A</n><n>B</n></by><by/></book><a:box/><book/><b:box/></shelf>
  <shelf><!--c--><book id="3"><tag>z</tag></book><?p?><?q?><?p?></shelf>
</shop>`;

async function shop(): Promise<Database> {
  const db = await open();
  onTestFinished(() => db.close());
  await db.load(['one.xml', 'two.xml'].map((name) => ({ name, content: SHOP })));
  return db;
}

test.for(['//book', '//book ! <c>{@*, *}</c>', '//book ! map { "n": count(*) }', '1 to 3'])(
  'each column of %s alone equals that of the rows',
  async (query) => {
    const table = (await shop()).table(query, { addColumns: { added: '(1, 2)' } });
    const rows = await table.rows();
    for (const name of await table.columns()) expect(await table.column(name)).toEqual(rows.map((row) => row[name]));
    await expect(table.column('nothing')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  },
);

test('stored nodes have the paths that counting gives in a parsed copy', async () => {
  const db = await shop();
  const paths = (root: string): Promise<unknown[]> =>
    db.query(`reverse(${root}//(node() | @*)) ! path()`, { variables: { shop: SHOP } }).values();
  const stored = await paths('doc("two.xml")');
  expect(stored).toContain('/Q{}shop[1]/Q{}shelf[1]/Q{urn:x}box[2]');
  expect(stored).toEqual(await paths('parse-xml($shop)'));
});
