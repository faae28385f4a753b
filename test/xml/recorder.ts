/** Ways to parse that tests compare: each gives the events as a list of strings, or the error. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { TwigError } from '../../errors.js';
import { cutDocument } from '../../xml/cut-document.js';
import type { InternedName, PartialTreeHandler } from '../../xml/handler.js';
import type { DocumentInput, InputOptions, WholeInput } from '../../xml/options.js';
import { parseDocumentSync, parsePartialTree } from '../../xml/parse.js';
import { mergeRepairs, type ParseReport } from '../../xml/report.js';

export const qualified = ({ prefix, local }: InternedName) => (prefix ? `${prefix}:${local}` : local);
const expanded = (name: InternedName) => (name.uri ? `{${name.uri}}` : '') + qualified(name);

export class Recorder implements PartialTreeHandler {
  readonly events: string[] = [];
  /** The open elements by the events so far, and by the `openAncestor` calls of the latest tree. */
  readonly open: string[] = [];
  ancestors: string[] = [];

  openAncestor(name: InternedName) {
    this.ancestors.push(expanded(name));
  }
  startElement(name: InternedName) {
    this.open.push(expanded(name));
    this.events.push(`<${expanded(name)}>`);
  }
  namespace(prefix: string, uri: string) {
    this.events.push(`xmlns:${prefix}=${uri}`);
  }
  attribute(name: InternedName, value: string) {
    this.events.push(`@${expanded(name)}=${value}`);
  }
  endElement() {
    this.open.pop();
    this.events.push('</>');
  }
  text(value: string) {
    this.events.push(`"${value}"`);
  }
  comment(value: string) {
    this.events.push(`<!--${value}-->`);
  }
  processingInstruction(target: string, value: string) {
    this.events.push(`<?${target} ${value}?>`);
  }
}

export interface Outcome extends Partial<ParseReport> {
  events?: string;
  error?: Pick<TwigError, 'code' | 'message' | 'file' | 'line' | 'column' | 'excerpt'>;
}

function refusal(error: unknown): Outcome {
  if (!(error instanceof TwigError)) throw error;
  const { code, message, file, line, column, excerpt } = error;
  return { error: { code, message, file, line, column, excerpt } };
}

export const named = <Content>(content: Content) => ({ name: 'doc.xml', content });

export function whole(input: WholeInput | string | Uint8Array, options: InputOptions = {}): Outcome {
  const recorder = new Recorder();
  try {
    const source = typeof input === 'string' || input instanceof Uint8Array ? named(input) : input;
    return { ...parseDocumentSync(source, recorder, options), events: recorder.events.join(' ') };
  } catch (error) {
    return refusal(error);
  }
}

/** Each tree is cloned and parsed with a name table of its own, as on another thread. */
export async function inTrees(input: DocumentInput, options: InputOptions): Promise<Outcome> {
  const recorder = new Recorder();
  const reports: ParseReport[] = [];
  try {
    for await (const tree of cutDocument(input, options)) {
      const open = recorder.open.join();
      recorder.ancestors = [];
      reports.push(parsePartialTree(structuredClone(tree, { transfer: [tree.bytes.buffer] }), recorder, options));
      if (recorder.ancestors.join() !== open) throw new Error(`Open nodes ${recorder.ancestors} instead of ${open}`);
    }
  } catch (error) {
    return refusal(error);
  }
  return {
    warnings: [...new Map(reports.flatMap((report) => report.warnings).map((each) => [each.message, each])).values()],
    repairs: mergeRepairs(reports.flatMap((report) => report.repairs)),
    idAttributes: reports.flatMap((report) => report.idAttributes),
    xml11: reports[0].xml11,
    events: recorder.events.join(' '),
  };
}

/** A folder with these files, removed when the test ends. */
export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(path.join(tmpdir(), 'twigdb-xml-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}
