/** Asks libxml2 for the values of many expressions in one process, through the shell of `xmllint`. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { ATTRIBUTE, COMMENT, ELEMENT, TEXT } from '../../../xml/node-kind.js';
import type { XNode } from '../../../xquery/model/node.js';
import { axisNodes } from '../../../xquery/trees/axes.js';
import { NAMESPACES } from './documents.js';
import type { ValueType } from './xpath.js';

export const HAS_XMLLINT = spawnSync('xmllint', ['--version']).status === 0;
/** The shell cuts off an argument at 400 bytes. */
export const LONGEST_EXPRESSION = 360;

export interface Question {
  readonly type: ValueType;
  readonly text: string;
}

/** A node set is a list of places such as `/r/a[2]/@k`, in no certain order. */
export type Answer = string[] | number | string | boolean;

/** The shell shows 40 bytes of a string, which hold 9 characters of any kind. */
const SHOWN_CHARACTERS = 9;
const SHOWN_PARTS = 6;

/** A string as far as it is compared: its length and its beginning. */
export function abridged(text: string): string {
  const characters = [...text];
  return `${characters.length} ${characters.slice(0, SHOWN_PARTS * SHOWN_CHARACTERS).join('')}`;
}

function commandsFor({ type, text }: Question): string[] {
  if (type === 'nodes') return [`whereis ${text}`];
  if (type !== 'string') return [`xpath string(${text})`];
  const parts = Array.from(
    { length: SHOWN_PARTS },
    (_, i) => `substring(${text},${i * SHOWN_CHARACTERS + 1},${SHOWN_CHARACTERS})`,
  );
  return [`string(string-length(${text}))`, ...parts].map((each) => `xpath ${each}`);
}

function stringIn(reply: string): string {
  const match = /^Object is a string : (.*)\n$/.exec(reply);
  if (!match) throw new Error(`xmllint replied ${JSON.stringify(reply)}`);
  return decodeURIComponent(match[1].replaceAll('#', '%'));
}

/** The node at a place that libxml2 names. It writes `*` for an element in a default namespace. */
export function nodeAt(document: XNode, place: string): XNode {
  const stepTo = (node: XNode): string => {
    const { prefix = '', local = '' } = node.name() ?? {};
    const name = prefix ? `${prefix}:${local}` : local;
    if (node.kind === ELEMENT) return !prefix && node.name()!.uri ? '*' : name;
    if (node.kind === ATTRIBUTE) return `@${name}`;
    return node.kind === TEXT ? 'text()' : node.kind === COMMENT ? 'comment()' : `processing-instruction('${name}')`;
  };
  return [...place.matchAll(/\/([^/[]+)(?:\[(\d+)\])?/g)].reduce((parent, [, step, position = '1']) => {
    const nodes = axisNodes(parent, step.startsWith('@') ? 'attribute' : 'child', {
      kind: null,
      uri: null,
      local: null,
    });
    return nodes.filter((node) => (step === '*' ? node.kind === ELEMENT : stepTo(node) === step))[Number(position) - 1];
  }, document);
}

export function askXmllint(document: string, questions: readonly Question[]): Answer[] {
  const folder = mkdtempSync(path.join(tmpdir(), 'twigdb-xmllint-'));
  try {
    const file = path.join(folder, 'document.xml');
    writeFileSync(file, document);
    const prefixes = Object.entries(NAMESPACES).map(([prefix, uri]) => `setns ${prefix}=${uri}`);
    const input = [...prefixes, ...questions.flatMap(commandsFor), ''].join('\n');
    const { stdout, stderr } = spawnSync('xmllint', ['--nonet', '--shell', file], {
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (stderr !== '') throw new Error(`xmllint: ${stderr}`);
    const replies = stdout.split('/ > ').slice(1 + prefixes.length);
    return questions.map((question) => {
      const own = replies.splice(0, commandsFor(question).length);
      if (question.type === 'nodes') return own[0].split('\n').slice(0, -1);
      const [first, ...parts] = own.map(stringIn);
      return question.type === 'string'
        ? `${first} ${parts.join('')}`
        : question.type === 'number'
          ? Number(first)
          : first === 'true';
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
