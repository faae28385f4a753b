/** Builds a summary straight from XML, with no store, for the tests of this folder. */
import { parser } from 'sax';
import { SummaryBuilder } from '../../summary/builder.js';
import type { Summary } from '../../summary/summary.js';
import {
  ATTRIBUTE,
  COMMENT,
  ELEMENT,
  NAMESPACE,
  PROCESSING_INSTRUCTION,
  TEXT,
  type NodeKind,
} from '../../xml/node-kind.js';

export interface Summarized {
  summary: Summary;
  sample(path: number): string;
}

export function summarize(...documents: string[]): Summarized {
  const builder = new SummaryBuilder();
  const samples = new Map<number, string>();
  const lastHolder: number[] = [];
  let pre = 0;
  for (const xml of documents) {
    builder.add(0, 1, 1, pre);
    const open = [{ key: 0, pre: pre++ }];
    const add = (kind: NodeKind, value: string, { uri = '', local = '', prefix = '' } = {}) => {
      const parent = open.at(-1)!;
      const key = builder.child(parent.key, kind, uri, local, prefix);
      builder.add(key, 1, lastHolder[key] === parent.pre ? 0 : 1, pre);
      lastHolder[key] = parent.pre;
      if (!samples.has(key) && value.trim()) samples.set(key, value);
      return { key, pre: pre++ };
    };
    const reader = parser(true, { xmlns: true, maxTagDepth: Infinity });
    reader.onerror = (error) => {
      throw error;
    };
    reader.onopentag = (tag) => {
      open.push(add(ELEMENT, '', tag));
      for (const attribute of Object.values(tag.attributes)) {
        const isDeclaration = /^xmlns(:|$)/.test(attribute.name);
        add(
          isDeclaration ? NAMESPACE : ATTRIBUTE,
          attribute.value,
          isDeclaration ? { local: attribute.name.slice(6) } : attribute,
        );
      }
    };
    reader.onclosetag = () => void open.pop();
    reader.ontext = (text) => void (open.length > 1 && add(TEXT, text));
    reader.oncomment = (text) => void add(COMMENT, text);
    reader.onprocessinginstruction = ({ name, body }) =>
      void (name !== 'xml' && add(PROCESSING_INSTRUCTION, body, { local: name }));
    reader.write(xml).close();
  }
  const summary = builder.build();
  return { summary, sample: (path) => samples.get(summary.key[path]) ?? '' };
}

export function labels(summary: Summary, paths: Iterable<number>): string[] {
  return Array.from(paths, (path) => summary.label(path));
}
