/**
 * Keeps the members that documents may refer to, since a parser cannot wait for them. Most archives need none. When a
 * document first names an external part, a pass of its own gathers the members that are no documents, and when one
 * may name another document, those too. A tar in a pipe has no further pass, so its members are kept as they go by.
 */
import { PartsWriter, type ArchiveParts } from '../../../../xml/archive-parts.js';
import { headOf } from '../../../../xml/dtd/prolog.js';
import { bombGuard } from '../../../../xml/input/compression/bomb-guard.js';
import { PackingFault } from '../../../../xml/input/compression/packing-fault.js';
import type { Archive, Entry, Member } from './archive.js';

/** For each kind of member, so that one kind cannot crowd out another. */
const MAX_KEPT_BYTES = 64 << 20;
/** Past so many, members that do not fit are not even named. */
const MAX_OMISSIONS = 100_000;
const WIDE_PROLOG_BYTES = 256 << 10;
const DOCTYPE = '<!DOCTYPE';
const DTD_PART = /\.(dtd|ent|mod|elt?|decl?)$/i;
const NO_TEXT = /\.(pdf|png|jpe?g|gif|tiff?|webp|mp[34]|ttf|otf|woff2?|zip|gz|bin)$/i;
const SYSTEM_LITERAL = /(?:SYSTEM|PUBLIC\s+(?:"[^"]*"|'[^']*'))\s+(?:"([^"]*)"|'([^']*)')/g;

type Kind = 'dtd' | 'document' | 'other';

export class PartKeeper {
  readonly #writer: PartsWriter;
  readonly #kept: Record<Kind, number> = { dtd: 0, document: 0, other: 0 };
  readonly #gathered = new Set<'parts' | 'documents'>();
  #needsDocuments: boolean;
  #omitted = 0;

  /** `includes` says that any document may include any member. */
  constructor(
    private readonly archive: Archive,
    location: string,
    private readonly isDocument: (path: string) => boolean,
    private readonly includes: boolean,
  ) {
    this.#writer = new PartsWriter(location, !archive.rereadable);
    this.#needsDocuments = includes;
  }

  /** Whether the document that starts with `head` may refer to a member. */
  isNeededBy(head: Buffer): boolean {
    if (isWide(head)) return this.#noteReferences(head.subarray(0, WIDE_PROLOG_BYTES)) || this.includes;
    const start = head.indexOf(DOCTYPE);
    if (start < 0) return this.includes;
    const { end } = headOf(head.subarray(start)).outline;
    return this.#noteReferences(head.subarray(start, end < 0 ? undefined : start + end)) || this.includes;
  }

  async parts(): Promise<ArchiveParts> {
    if (this.archive.rereadable) {
      await this.#gather('parts');
      if (this.#needsDocuments) await this.#gather('documents');
    }
    return this.#writer.parts;
  }

  /** Tells whether the text has a system identifier that is not remote. It may find one where a parser would not. */
  #noteReferences(bytes: Buffer): boolean {
    const text = isWide(bytes) ? bytes.toString('latin1').replaceAll('\0', '') : bytes.toString();
    const literals = Array.from(text.matchAll(SYSTEM_LITERAL), ([, a, b]) => a ?? b);
    const local = literals.filter((literal) => !/^(https?|ftp|urn):/i.test(literal));
    this.#needsDocuments ||= local.some((literal) => /\.xml$/i.test(literal) || this.isDocument(literal));
    return local.length > 0;
  }

  async #gather(which: 'parts' | 'documents'): Promise<void> {
    if (this.#gathered.has(which)) return;
    this.#gathered.add(which);
    const wants = (entry: Entry): boolean =>
      (this.#kindOf(entry) === 'document') === (which === 'documents') && this.admits(entry);
    try {
      for await (const member of this.archive.members({ wants, guard: bombGuard() })) await this.keep(member);
    } catch (error) {
      // The pass that reads the documents meets it too, in its turn.
      if (!(error instanceof PackingFault) || error.kind === 'bomb') throw error;
    }
  }

  #kindOf({ path }: Entry): Kind {
    if (DTD_PART.test(path)) return 'dtd';
    return this.isDocument(path) ? 'document' : 'other';
  }

  /** Reserves room for a member, which must then be given to `keep`. */
  admits(entry: Entry): boolean {
    if (entry.isLink || NO_TEXT.test(entry.path)) return false;
    const kind = this.#kindOf(entry);
    const fits = this.#kept[kind] + entry.size <= MAX_KEPT_BYTES;
    if (fits) this.#kept[kind] += entry.size;
    else if (this.#omitted++ < MAX_OMISSIONS) this.#writer.add(entry.path, 'not kept', true);
    return fits;
  }

  /** Returns the member in a form that can still be read. */
  async keep(member: Member): Promise<Member> {
    const content = await wholeOf(member.content);
    const kind = this.#kindOf(member);
    const isRead = !(content instanceof PackingFault);
    this.#writer.add(member.path, isRead ? content : 'unreadable', kind === 'document');
    if (isRead && kind !== 'document') this.#noteReferences(content);
    return { ...member, content };
  }
}

/** UTF-16 or UTF-32. */
function isWide(bytes: Buffer): boolean {
  return bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0;
}

async function wholeOf(content: Member['content']): Promise<Buffer | PackingFault> {
  if (content instanceof PackingFault || Buffer.isBuffer(content)) return content;
  const blocks: Buffer[] = [];
  try {
    for await (const block of content) blocks.push(Buffer.from(block));
    return Buffer.concat(blocks);
  } catch (error) {
    if (error instanceof PackingFault) return error;
    throw error;
  }
}
