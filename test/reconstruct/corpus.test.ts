/** Real documents, where they are at hand. */
import { parse } from 'csv-parse/sync';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { ELEMENT } from '../../xml/node-kind.js';
import type { XNode } from '../../xquery/model/node.js';
import { snapshotOf } from '../memory-store.js';
import { print, printTable, select } from './printing.js';

const DATA = fileURLToPath(new URL('../../../shared/data/', import.meta.url));
const KANJIDIC = '/usr/share/edict/kanjidic2.xml.gz';
const hasXmllint = !spawnSync('xmllint', ['--version']).error;

function read(file: string): string {
  return (file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file)).toString();
}

function canonical(xml: string): Buffer {
  return execFileSync('xmllint', ['--nonet', '--huge', '--c14n', '-'], { input: xml, maxBuffer: 2 ** 28 });
}

/** The values under a relative path, found by walking the nodes. */
function valuesAt(row: XNode, column: string): string[] {
  let nodes = [row];
  for (const step of column.split('/')) {
    nodes = nodes.flatMap((node) => {
      const children = [...node.attributes()];
      for (let child = node.firstChild(); child; child = child.nextSibling()) {
        if (child.kind === ELEMENT) children.push(child);
      }
      return children.filter((child) => child.name()!.local === step.replace('@', ''));
    });
  }
  return nodes.map((node) => node.stringValue());
}

describe('export equals the input under Canonical XML', { timeout: 120_000 }, () => {
  const tei = existsSync(DATA) ? readdirSync(`${DATA}tei`).filter((name) => name.endsWith('.xml')) : [];
  it.for(['xmark-0.1.xml.gz', 'treebank/treebank.xml', ...tei.map((name) => `tei/${name}`)])('%s', (file, { skip }) => {
    skip(!existsSync(DATA) || !hasXmllint, 'needs ../shared/data and xmllint');
    const xml = read(DATA + file);
    const snapshot = snapshotOf(xml);
    expect(canonical(print(snapshot, select(snapshot, '/'))).equals(canonical(xml))).toBe(true);
  });
});

describe('another parser reads tables back', { timeout: 120_000 }, () => {
  it.for([
    { file: `${DATA}xmark-0.1.xml.gz`, step: 'person', some: ['id', 'address/city', 'watches/watch/@open_auction'] },
    { file: KANJIDIC, step: 'character', some: ['literal', 'reading_meaning/rmgroup/reading/@r_type'] },
  ])('//$step', ({ file, step, some }, { skip }) => {
    skip(!existsSync(file), `needs ${file}`);
    const snapshot = snapshotOf(read(file));
    const rows = select(snapshot, step);
    const [header, ...records]: string[][] = parse(printTable(snapshot, rows, { formulaGuard: false }));
    expect(header).toEqual(expect.arrayContaining(some));
    expect(records.length).toBe(rows.length);
    for (let at = 0; at < rows.length; at += Math.ceil(rows.length / 1000)) {
      const row = snapshot.node(rows.paths[at], rows.ordinals[at]);
      // Which slot a value stands in is tested with the tables. Here no value may be lost, changed or out of order.
      const valuesIn = (cell: string): string[] =>
        (cell.match(/(?:\\.|[^\\|;])+/gs) ?? []).map((value) => value.replace(/\\(.)/gs, '$1'));
      const expected = header.map((column) => valuesAt(row, column).flatMap((value) => value.match(/[^|;]+/g) ?? []));
      expect(records[at].map((cell) => valuesIn(cell).flatMap((value) => value.match(/[^|;]+/g) ?? []))).toEqual(
        expected,
      );
    }
  });
});
