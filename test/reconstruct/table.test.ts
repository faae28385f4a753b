import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createTableWriter, RowCollector } from '../../reconstruct/table/table.js';
import { LayoutBuilder } from '../../reconstruct/table/layout.js';
import { XArray } from '../../xquery/model/array.js';
import { xsInteger, xsString } from '../../xquery/model/item.js';
import { XMap } from '../../xquery/model/map.js';
import { constructDocument } from '../../xquery/trees/construct.js';
import { snapshotOf } from '../memory-store.js';
import { drain, itemVector, layoutOf, nodeIds, nodeVector, printTable, run, select } from './printing.js';

const lines = (...rows: string[]): string => rows.map((row) => `${row}\r\n`).join('');

const namedLayout = (chosen: string[]) => new LayoutBuilder({}, { chosen, pivots: [], added: [] }).build();

function copiesOf(snapshot, rows) {
  const context = { copyMode: { preserve: true, inherit: true }, baseUri: null };
  const copy = (path, at) => constructDocument([snapshot.node(path, rows.ordinals[at])], context).firstChild()!;
  return itemVector(...[...rows.paths].map(copy));
}

it.each([
  ['<r><i id="007"><a><b k="1">x</b></a></i><i><c/></i></r>', 'i', ['id,a/b,a/b/@k,c', '007,x,1,', ',,,']],
  ['<r><i><t>a|b</t><t/><t>c\\</t></i><i><t>d|e</t></i></r>', 'i', ['t', 'a\\|b||c\\\\', 'd|e']],
  ['<r><i>a,"b"\n</i><i/></r>', 'i', ['i', '"a,""b""\n"', '""']],
  ['<r><i>\n<p>a <b k="1">big</b> cat</p>\n</i></r>', 'i', ['p,p/b/@k', 'a big cat,1']],
  ['<i>a <b>big</b></i>', 'i', ['#text,b', 'a big,big']],
  ['<i id="1"><id>2</id></i>', 'i', ['./@id,id', '1,2']],
  ['<r><x><i><a>1</a></i></x><i><b>2</b><a>3</a></i></r>', 'i', ['a,b', '1,', '3,2']],
  ['<r><i k="1"/><i k="2"/></r>', '@k', ['k', '1', '2']],
  ['<r/>', 'i', []],
  ['<i><m>Asia</m><m lang="fr">Asie</m></i>', 'i', ['m,m/@lang', 'Asia|Asie,|fr']],
  ['<i><a><l>Wu</l></a><a><l>Li</l><f>Jo</f></a><a><l>Ko</l></a></i>', 'i', ['a/l,a/f', 'Wu|Li|Ko,|Jo|']],
  ['<i><t>x</t><t k="1"/><t>y</t></i>', 'i', ['t,t/@k', 'x||y,|1|']],
  [
    '<i><h n="1"/><h><q>a;b</q><q k="1">c|d</q></h><h><q>e</q></h></i>',
    'i',
    ['h/@n,h/q,h/q/@k', '1||,|a\\;b;c\\|d|e,|;1|'],
  ],
  ['<r><i><h><q>a;b</q></h></i><i><h><q>c</q><q>d</q></h><h><q/></h></i></r>', 'i', ['h/q', 'a;b', 'c;d|']],
  ['<i><p>a <b k="1"/><b k="2"/></p><p>c</p></i>', 'i', ['p,p/b/@k', 'a |c,1;2|']],
  // The first row's path has no `f`, and the last one's no repeat.
  ['<r><x><i><a><l>1</l></a><a><l>2</l></a></i></x><i><a><f>3</f></a></i></r>', 'i', ['a/l,a/f', '1|2,|', ',3']],
])('%s, rows %s', (xml, step, expected) => {
  const snapshot = snapshotOf(xml);
  const rows = select(snapshot, step);
  expect(printTable(snapshot, rows)).toBe(lines(...expected));
  if (step !== 'i') return;
  expect(printTable(snapshot, copiesOf(snapshot, rows))).toBe(lines(...expected));
});

it('takes another inner separator if the outer one is a semicolon', () => {
  const snapshot = snapshotOf('<i><h><q>a</q><q>b|c</q></h><h><q>d</q></h></i>');
  expect(printTable(snapshot, select(snapshot, 'i'), { separator: '; ' })).toBe(lines('h/q', 'a|b\\|c; d'));
});

it('gives each value the slot of its elements, in stored and in constructed rows', () => {
  const { element } = fc.letrec((tie) => ({
    element: fc.record({
      name: fc.constantFrom('a', 'b'),
      keyed: fc.boolean(),
      children: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie('element'), { maxLength: 3 })),
    }),
  }));
  const property = fc.property(fc.array(fc.array(element, { maxLength: 3 }), { minLength: 1 }), (rows) => {
    let keys = 0;
    const repeating = new Set();
    const markup = (siblings, path) =>
      siblings
        .map((node) => {
          if (siblings.some((other) => other !== node && other.name === node.name)) repeating.add(path + node.name);
          node.key = node.keyed ? String(keys++) : null;
          const attribute = node.keyed ? ` k="${node.key}"` : '';
          return `<${node.name}${attribute}>${markup(node.children, `${path}${node.name}/`)}</${node.name}>`;
        })
        .join('');
    const expected = (node, steps, at) => {
      if (at === steps.length) return node?.key ?? null;
      const found = node?.children.filter(({ name }) => name === steps[at]) ?? [];
      if (!repeating.has(steps.slice(0, at + 1).join('/'))) return expected(found[0], steps, at + 1);
      return found.map((child) => expected(child, steps, at + 1));
    };
    const xml = rows.map((row, at) => `<p${at % 3}><i>${markup(row, '')}</i></p${at % 3}>`).join('');
    const snapshot = snapshotOf(`<r>${xml}</r>`);
    const stored = nodeVector(nodeIds(snapshot, (path) => snapshot.summary.step(path) === 'i'));
    for (const vector of [stored, copiesOf(snapshot, stored)]) {
      const collector = new RowCollector(snapshot, layoutOf(snapshot, vector));
      run(collector.write(vector));
      const table = collector.take();
      expect(printTable(snapshot, vector, { format: 'jsonl' })).toBe(
        table.map((row) => `${JSON.stringify(row)}\n`).join(''),
      );
      const columns = Object.keys(table[0]).filter((name) => name.endsWith('/@k'));
      expect(columns.length > 0).toBe(keys > 0);
      for (const name of columns) {
        const steps = name.split('/').slice(0, -1);
        expect(table.map((row) => row[name])).toEqual(rows.map((children) => expected({ children }, steps, 0)));
      }
    }
  });
  fc.assert(property, { seed: 11, numRuns: 150 });
});

it('guards formulas but not numbers', () => {
  const snapshot = snapshotOf('<r/>');
  const formulas = ['=1+1', '+A1', '-2+3', '@SUM(A1)', '\tx', ' =1'];
  const harmless = ['-5', '-1.5e3', '+.5', 'a=b'];
  const rows = itemVector(...[...formulas, ...harmless].map(xsString));
  expect(printTable(snapshot, rows)).toBe(lines('value', ...formulas.map((text) => `'${text}`), ...harmless));
  expect(printTable(snapshot, rows, { formulaGuard: false })).toBe(lines('value', ...formulas, ...harmless));
});

it('writes TSV, JSONL and plain rows', () => {
  const snapshot = snapshotOf('<r><i><__proto__>=a\tb\n</__proto__><t>1</t><t>2</t></i><i/></r>');
  const rows = select(snapshot, 'i');
  const jsonl = '{"__proto__":"=a\\tb\\n","t":["1","2"]}\n{"__proto__":null,"t":[]}\n';
  expect(printTable(snapshot, rows, { format: 'tsv', separator: '; ' })).toBe("__proto__\tt\n'=a\\tb\\n\t1; 2\n\t\n");
  expect(printTable(snapshot, rows, { format: 'jsonl' })).toBe(jsonl);
  const collector = new RowCollector(snapshot, layoutOf(snapshot, rows));
  run(collector.write(rows));
  expect(
    collector
      .take()
      .map((row) => `${JSON.stringify(row)}\n`)
      .join(''),
  ).toBe(jsonl);
});

it('takes chosen columns from arrays, and found ones from maps', () => {
  const snapshot = snapshotOf('<r>x</r>');
  const rows = itemVector(new XArray([[], [snapshot.node(1, 0)], [xsInteger(-1)], [], [xsInteger(1), xsString('y')]]));
  const layout = namedLayout(['a', 'b', 'c,d', '=e']);
  expect(drain(createTableWriter(snapshot, layout), rows)).toBe(lines('a,b,"c,d",\'=e', 'x,-1,,1|y'));
  expect(drain(createTableWriter(snapshot, layout, { format: 'jsonl' }), rows)).toBe(
    '{"a":"x","b":-1,"c,d":null,"=e":[1,"y"]}\n',
  );
  const maps = ['a', 'b'].map((key) => XMap.from([{ key: xsString(key), value: [xsInteger(1)] }]));
  expect(printTable(snapshot, itemVector(...maps))).toBe(lines('a,b', '1,', ',1'));
  expect(() => namedLayout(['a', 'a'])).toThrow(/Two columns/);
});
