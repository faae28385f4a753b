/** What the command makes of a query's `declare option output:…`. */
import { OUTPUT_FORMATS } from '../../basics/formats.js';
import type { Database, OutputFormat, QueryOptions, Serialization } from '../../index.js';
import { chooseFormat, formatOfFile, type OutputFlags } from '../output.js';

/** The format whose files can hold what a method prints. */
const FORMAT_OF_METHOD: Readonly<Record<Serialization['method'], OutputFormat | null>> = {
  xml: 'xml',
  xhtml: 'xml',
  html: null,
  text: 'text',
  json: 'json',
  adaptive: 'text',
};

/** Asking plans the query once more, which one without any option is spared. */
export async function declaredOutput(db: Database, text: string, options: QueryOptions): Promise<Serialization | null> {
  return text.includes('option') ? db.query(text, options).serialization() : null;
}

/** Undefined leaves it to the query: there is no `--format`, and the extension of `-o` names no other kind of file. */
export function formatOver(declared: Serialization | null, flags: OutputFlags<OutputFormat>): OutputFormat | undefined {
  if (!declared || flags.format) return chooseFormat(flags, OUTPUT_FORMATS);
  const named = formatOfFile(flags.output, OUTPUT_FORMATS);
  return named === FORMAT_OF_METHOD[declared.method] ? undefined : named;
}

/** What ends output whose last chunk is `last`: a newline in its encoding, unless it has one. */
export function finalNewline({ encoding }: Serialization, last: Buffer): Buffer {
  const [, bits = '8', order] = /^utf-?(16|32)-?(le)?/i.exec(encoding) ?? [];
  const newline = Buffer.alloc(Number(bits) / 8);
  newline[order ? 0 : newline.length - 1] = 0x0a;
  return last.length === 0 || last.subarray(-newline.length).equals(newline) ? Buffer.alloc(0) : newline;
}
