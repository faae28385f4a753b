/** How a file is written, apart from its nodes. An edit keeps all of that. */
import { TwigError } from '../../errors.js';
import type { FileProlog } from '../../reconstruct/edits/edited-printer.js';
import type { DocumentEdits } from '../../reconstruct/edits/stored-edits.js';
import { cutDocument } from '../../xml/cut-document.js';
import { outlineProlog, type Span } from '../../xml/dtd/outline.js';
import { detectEncoding, HEAD_BYTES } from '../../xml/input/encoding.js';
import { ByteStream, inputName } from '../../xml/input/source.js';
import { abridged } from '../../xml/names.js';
import type { DocumentInput, InputOptions } from '../../xml/options.js';
import type { PartialTree } from '../../xml/partial-tree.js';
import { encodingNamed, isCharacterEncoding } from '../../xquery/serialize/encodings.js';
import { Xml11Escaper } from '../../xquery/serialize/xml11.js';
import { forEachNewText } from './pending.js';

export interface FileForm extends FileProlog {
  readonly encoding: string;
  readonly hasByteOrderMark: boolean;
  readonly lineEnd: '\n' | '\r\n';
  readonly xml11: boolean;
}

/** Reads only the start of the input. */
export async function readFileForm(input: DocumentInput, options: InputOptions): Promise<FileForm> {
  let hasByteOrderMark = false;
  for await (const head of new ByteStream(input, options).blocks(HEAD_BYTES)) {
    hasByteOrderMark = detectEncoding(head, inputName(input), options.encoding).markLength > 0;
    break;
  }
  const trees = cutDocument(input, { ...options, chunkSize: 4096 });
  const { bytes, prolog } = (await trees.next()).value as PartialTree;
  await trees.return(undefined);

  const written = Buffer.from(bytes).toString();
  const text = written.replace(/\r\n?/g, '\n');
  const { declaration, doctype } = outlineProlog(text, options.repair);
  const textOf = (span?: Span): string => (span ? text.slice(span.start, span.end) : '');
  const beforeDoctype =
    text.slice(declaration?.end ?? 0, doctype?.start ?? 0).match(/<!--[^]*?-->|<\?[^]*?\?>/g)?.length ?? 0;
  const lineEnd = /^[^\n]*\r\n/.test(written) ? '\r\n' : '\n';
  const { encoding, xml11 } = prolog;
  return {
    declaration: options.encoding === undefined ? textOf(declaration) : declaring(encoding, textOf(declaration)),
    doctype: textOf(doctype),
    beforeDoctype,
    encoding,
    hasByteOrderMark,
    lineEnd,
    xml11,
  };
}

/** A file that was read in another encoding than it declares must not go on with the wrong label. */
function declaring(encoding: string, declaration: string): string {
  if (declaration === '') return encoding === 'UTF-8' ? '' : `<?xml version="1.0" encoding="${encoding}"?>`;
  return declaration.replace(/(version\s*=\s*\S{5})(\s+encoding\s*=\s*["'].*?["'])?/, `$1 encoding="${encoding}"`);
}

/** Refuses new names, comments and instructions that the encoding lacks a character for. Elsewhere a reference will do. */
export function checkEncodable(changed: readonly DocumentEdits[], { encoding }: FileForm): void {
  if (!isCharacterEncoding(encoding)) {
    throw new TwigError(
      'UNSUPPORTED',
      `twigdb reads ${encoding}, but cannot write it. Load the file into a store, update that, and export it.`,
    );
  }
  const { has } = encodingNamed(encoding);
  if (has === null) return;
  forEachNewText(changed, (text, isMarkup) => {
    const lacking = isMarkup ? [...text].find((character) => !has(character)) : undefined;
    if (lacking)
      throw new TwigError(
        'SERE0008',
        `The file is in ${encoding}, which lacks the character "${lacking}" of "${abridged(text)}".`,
      );
  });
}

/** From the printer's UTF-8 to the file's own form. An empty chunk ends the file. */
export function converterTo({ encoding, hasByteOrderMark, lineEnd, xml11 }: FileForm): (chunk: Buffer) => Buffer {
  if (encoding === 'UTF-8' && !hasByteOrderMark && lineEnd === '\n' && !xml11) return (chunk) => chunk;
  const { has, encode } = encodingNamed(encoding);
  const escaper = xml11 ? new Xml11Escaper() : null;
  let start = hasByteOrderMark ? '\uFEFF' : '';
  return (chunk) => {
    let text = start + (escaper ? escaper.write(chunk.toString()) : chunk.toString());
    if (escaper && chunk.length === 0) text += escaper.end();
    start = '';
    if (has)
      text = text.replace(/[^\0-\x7f]/gu, (character) =>
        has(character) ? character : `&#${character.codePointAt(0)};`,
      );
    if (lineEnd !== '\n') text = text.replaceAll('\n', lineEnd);
    return encode ? encode(text) : Buffer.from(text);
  };
}
