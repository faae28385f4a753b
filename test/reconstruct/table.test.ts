import { expect, it } from 'vitest';
import { createTableWriter, namedLayout, RowCollector } from '../../reconstruct/table/table.js';
import { XArray } from '../../xquery/model/array.js';
import { xsInteger, xsString } from '../../xquery/model/item.js';
import { XMap } from '../../xquery/model/map.js';
import { constructDocument } from '../../xquery/trees/construct.js';
import { snapshotOf } from '../memory-store.js';
import { drain, itemVector, layoutOf, printTable, run, select } from './printing.js';

const lines = (...rows: string[]): string => rows.map((row) => `${row}\r\n`).join('');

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
])('%s, rows %s', (xml, step, expected) => {
  const snapshot = snapshotOf(xml);
  const rows = select(snapshot, step);
  expect(printTable(snapshot, rows)).toBe(lines(...expected));
  if (step !== 'i') return;
  const context = { copyMode: { preserve: true, inherit: true }, baseUri: null };
  const copies = [...rows.paths].map((path, at) =>
    constructDocument([snapshot.node(path, rows.ordinals[at])], context).firstChild()!,
  );
  expect(printTable(snapshot, itemVector(...copies))).toBe(lines(...expected));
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
  const rows = itemVector(new XArray([[snapshot.node(1, 0)], [xsInteger(-1)], [], [xsInteger(1), xsString('y')]]));
  const layout = namedLayout(['a', 'b', 'c,d', '=e']);
  expect(drain(createTableWriter(snapshot, layout), rows)).toBe(lines('a,b,"c,d",\'=e', 'x,-1,,1|y'));
  expect(drain(createTableWriter(snapshot, layout, { format: 'jsonl' }), rows)).toBe(
    '{"a":"x","b":-1,"c,d":null,"=e":[1,"y"]}\n',
  );
  const maps = ['a', 'b'].map((key) => XMap.from([{ key: xsString(key), value: [xsInteger(1)] }]));
  expect(printTable(snapshot, itemVector(...maps))).toBe(lines('a,b', '1,', ',1'));
  expect(() => namedLayout(['a', 'a'])).toThrow(/Two columns/);
});
