/**
 * The XML serialisations of a summary: an element for each path, named after its kind and nested as the paths are.
 * The direct form annotates each edge with its `cardinality`, and the pre-computed one adds the labels.
 *
 *     <summary count="1" holders="1" cardinality="1" n1="0" nplus="0" first="0" keys="3">
 *      <element name="site" count="1" holders="1" cardinality="1" n1="0" nplus="0" first="1" key="1">
 */
import { TwigError } from '../../errors.js';
import { sax } from '../../xml/libraries.js';
import { DOCUMENT, KIND_NAMES } from '../../xml/node-kind.js';
import { escapeAttribute } from '../../xquery/serialize/escape.js';
import { NameDictionary } from '../name-dictionary.js';
import { Summary } from '../summary.js';
import type { EncodingOptions } from './binary.js';
import { checkColumns } from './check-columns.js';

const ROOT = 'summary';
/** Indentation stops growing here, or the text would grow with the square of the depth. */
const MAX_INDENT = 32;

export function encodeSummaryXml(summary: Summary, { precomputed = true }: EncodingOptions = {}): string {
  const { size, parent, end, depth, kind } = summary;
  const tagOf = (path: number): string => (path === 0 ? ROOT : KIND_NAMES[kind[path]]);
  const indent = (path: number): string => ' '.repeat(Math.min(depth[path], MAX_INDENT));
  const lines: string[] = [];
  for (let path = 0; path < size; path++) {
    const isLeaf = end[path] === path + 1;
    lines.push(`${indent(path)}<${tagOf(path)}${attributesOf(summary, path, precomputed)}${isLeaf ? '/>' : '>'}\n`);
    for (let open = parent[path]; open >= 0 && end[open] === path + 1; open = parent[open]) {
      lines.push(`${indent(open)}</${tagOf(open)}>\n`);
    }
  }
  return lines.join('');
}

function attributesOf(summary: Summary, path: number, precomputed: boolean): string {
  const { uri, local, prefix } = summary.nameOf(path);
  const optional = (name: string, value: string): string => value && ` ${name}="${escapeAttribute(value)}"`;
  const counts = ` count="${summary.count[path]}" holders="${summary.holders[path]}"`;
  const labels = precomputed ? ` n1="${summary.n1[path]}" nplus="${summary.nPlus[path]}"` : '';
  const identity = path === 0 ? `keys="${summary.keyLimit}"` : `key="${summary.key[path]}"`;
  const name = optional('name', local) + optional('uri', uri) + optional('prefix', prefix);
  return `${name}${counts} cardinality="${summary.cardinality(path)}"${labels} first="${summary.first[path]}" ${identity}`;
}

/** Reads either form. */
export function decodeSummaryXml(text: string): Summary {
  const dictionary = new NameDictionary();
  const rows: Record<string, string>[] = [];
  const depths: number[] = [];
  const kinds: number[] = [];
  let depth = 0;
  const reader = sax().parser(true, { position: false, maxTagDepth: Infinity });
  reader.onerror = (cause) => {
    throw notASummary(cause.message.split('\n')[0]);
  };
  reader.onopentag = ({ name, attributes }) => {
    rows.push(attributes);
    depths.push(depth++);
    kinds.push(name === ROOT ? DOCUMENT : (KIND_NAMES as readonly string[]).indexOf(name));
  };
  reader.onclosetag = () => void depth--;
  reader.write(text).close();
  if (kinds[0] !== DOCUMENT) throw notASummary(`its root element is not ${ROOT}`);

  const numbers = (attribute: string): number[] => rows.map((row) => wholeNumber(row, attribute));
  const name = new Int32Array(rows.map((row) => dictionary.intern(row.uri ?? '', row.name ?? '', row.prefix ?? '')));
  rows[0].key = '0';
  const columns = {
    names: dictionary.names,
    depth: new Int32Array(depths),
    kind: new Uint8Array(kinds),
    name,
    count: new Int32Array(numbers('count')),
    holders: new Int32Array(numbers('holders')),
    first: new Float64Array(numbers('first')),
    key: new Int32Array(numbers('key')),
    keyLimit: wholeNumber(rows[0], 'keys'),
    labels:
      'n1' in rows[0] ? { n1: new Int32Array(numbers('n1')), nPlus: new Int32Array(numbers('nplus')) } : undefined,
  };
  const fault = checkColumns(columns);
  if (fault) throw notASummary(fault);
  return new Summary(columns);
}

function wholeNumber(attributes: Record<string, string>, name: string): number {
  const value = Number(attributes[name]);
  if (!Number.isSafeInteger(value) || value < 0) throw notASummary(`a path has no whole number as its ${name}`);
  return value;
}

function notASummary(fault: string): TwigError {
  return new TwigError('XML_MALFORMED', `This is not a summary as twigdb writes it: ${fault}.`);
}
