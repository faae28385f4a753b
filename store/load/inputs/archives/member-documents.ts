/** Turns the members of an archive into documents, as the load comes to them. */
import { counted } from '../../../../basics/counted.js';
import { isDesktopFile } from '../../../../basics/desktop-files.js';
import { TwigError } from '../../../../errors.js';
import { bombGuard, type Guard } from '../../../../xml/input/compression/bomb-guard.js';
import { PackingFault } from '../../../../xml/input/compression/packing-fault.js';
import { formatOf, isCompression, refusePacked } from '../../../../xml/input/formats.js';
import { prepend, unreadable, withHead } from '../../../../xml/input/source.js';
import { unpackBlocks, type Packing } from '../../../../xml/input/unpack.js';
import type { LoadOptions } from '../../options.js';
import { describeAbsence, describeLeftOut, mayBeDocument, type MemberChoice } from '../file-choice.js';
import type { SourceDocument } from '../source-document.js';
import { isWorthVerifying, WHOLE_BYTES, type Archive, type Entry, type Member } from './archive.js';
import { openArchive, type ArchiveBytes, type OpenArchive } from './open-archive.js';
import { PartKeeper } from './part-keeper.js';

export interface ArchiveSource {
  readonly name: string;
  /** As messages name it. */
  readonly location: string;
  readonly bytes: ArchiveBytes;
  readonly packing: Packing;
  readonly choice: MemberChoice;
}

/** What an archive needs of the load's list of sources. */
export interface Register {
  /** Gives the name of a member's document. It throws if that is not free. */
  admit(archive: string, member: string): string;
  warn(file: string, message: string): void;
  /** For an archive that has no document. It throws if the load then has none at all. */
  warnOfNone(file: string, message: string): void;
}

export class MemberDocuments implements AsyncIterable<SourceDocument> {
  readonly #progress = { consumed: 0 };
  readonly #guard = bombGuard();
  readonly #isDocument: (path: string) => boolean;
  readonly #taken = new Set<string>();
  readonly #leftOut: string[] = [];
  readonly #links: string[] = [];
  readonly #empty: string[] = [];

  constructor(
    private readonly source: ArchiveSource,
    private readonly options: LoadOptions,
    private readonly register: Register,
  ) {
    this.#isDocument = (path) => source.choice.takes(path) && !isDesktopFile(path);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<SourceDocument> {
    const { name, location, bytes, packing } = this.source;
    const { repair = false, skipBad } = this.options;
    let opened: OpenArchive | undefined;
    try {
      opened = await openArchive(bytes, packing, this.options);
      // Members that were loaded could not be taken back, if a checksum at the end proved them wrong.
      if (skipBad) await opened.archive.verify?.().catch(unlessCutOff);
      yield* this.#documents(opened.archive);
    } catch (cause) {
      if (cause instanceof TwigError && cause.code !== 'INPUT_UNREADABLE') throw cause;
      const kind = cause instanceof PackingFault ? cause.kind : undefined;
      const error = unreadable(cause, location);
      const hasDocuments = this.#taken.size > 0;

      if (skipBad && hasDocuments && kind === 'damaged' && packing.compression && !opened?.archive.rereadable) {
        const message = `${error.message} Its earlier members may be wrong too, so --skip-bad cannot pass over it in a pipe.`;
        throw new TwigError(error.code, message, { file: location, cause });
      }
      if (repair && hasDocuments && kind === 'cut off')
        this.register.warn(location, 'The archive is cut off. What it has was read.');
      else return yield this.#failed(name, error);
    } finally {
      this.#progress.consumed = opened?.size() ?? 0;
      await opened?.close();
    }
    this.#warn();
  }

  async *#documents(archive: Archive): AsyncGenerator<SourceDocument> {
    const { location } = this.source;
    const keeper = new PartKeeper(archive, location, this.#isDocument, this.options.xinclude ?? false);
    let passing = false;
    const wants = (entry: Entry): boolean => {
      passing = !archive.rereadable && keeper.admits(entry);
      return this.#takes(entry) || passing;
    };
    const onProgress = (consumed: number): void => void (this.#progress.consumed = consumed);
    let cutWarning: string | undefined;
    const onCut = (warning: string): void => void (cutWarning = warning);
    for await (let member of archive.members({ wants, guard: this.#guard, onProgress, onCut })) {
      if (passing) member = await keeper.keep(member);
      if (passing && !this.#isDocument(member.path)) continue;
      if (Buffer.isBuffer(member.content) && member.content.length === 0) this.#empty.push(member.path);
      else yield await this.#document(member, keeper);
      // A compressed member may have passed the limit, which is that of the whole archive.
      this.#guard(0, 0);
    }
    if (cutWarning) this.register.warn(location, cutWarning);
  }

  #takes({ path, isLink }: Entry): boolean {
    const isDocument = this.#isDocument(path);
    if (isDocument && isLink) this.#links.push(path);
    else if (!isDocument && mayBeDocument(path) && !isDesktopFile(path)) this.#leftOut.push(path);
    return isDocument && !isLink;
  }

  async #document(member: Member, keeper: PartKeeper): Promise<SourceDocument> {
    const { path, size, content } = member;
    const file = `${this.source.location}/${path}`;
    if (this.#taken.has(path)) {
      const message =
        'The archive has an earlier member of this name. Unpack it to get the last, or keep the first with --skip-bad.';
      return this.#failed(`${this.source.name}/${path}`, new TwigError('DOCUMENT_EXISTS', message, { file }));
    }
    this.#taken.add(path);
    const name = this.register.admit(this.source.name, path);
    let opened: Opened;
    try {
      if (content instanceof PackingFault) throw content;
      const isPlain = Buffer.isBuffer(content) && formatOf(content) === undefined;
      opened = isPlain ? { head: content, bytes: content.length } : await this.#open(content, size, file);
    } catch (error) {
      // The advice to use another program names the archive.
      const isUnsupported = error instanceof PackingFault && error.kind === 'unsupported';
      return this.#failed(name, unreadable(error, isUnsupported ? this.source.location : file));
    }
    const { head, rest, bytes } = opened;
    const { bytes: archive, packing } = this.source;
    const verify = 'size' in archive && isWorthVerifying(packing.compression, archive.size) ? member.verify : undefined;
    const parts = keeper.isNeededBy(head) ? await keeper.parts() : undefined;
    const input = { name: file, content: rest ? prepend(head, rest) : head, archive: parts };
    return { name, input, bytes, weight: rest ? Infinity : head.length, archive: this.#progress, verify };
  }

  /** Reads the start of a member, and undoes its own compression, which counts towards the archive's limit. */
  async #open(content: Buffer | AsyncIterable<Buffer>, size: number, file: string): Promise<Opened> {
    const stored = await startOf(Buffer.isBuffer(content) ? prepend(content, nothing()) : content);
    const format = formatOf(stored.head);
    if (!isCompression(format)) return { ...stored, bytes: stored.rest ? size : stored.head.length };
    const guard: Guard = (unpacked) => this.#guard(unpacked, 0);
    const packed = prepend(stored.head, stored.rest ?? nothing());
    const onCut = (warning: string): void => this.register.warn(file, warning);
    const { head, rest } = await startOf(unpackBlocks(format, packed, { repair: this.options.repair, onCut }, guard));
    refusePacked(head, file);
    return { head, rest, bytes: rest ? null : head.length };
  }

  #failed(name: string, failure: TwigError): SourceDocument {
    return { name, input: { name, content: '' }, bytes: 0, weight: 0, archive: this.#progress, failure };
  }

  #warn(): void {
    const { location } = this.source;
    const links = this.#links;
    if (links.length > 0) {
      this.register.warn(
        location,
        `Left out ${counted(links.length, 'link')} in the archive, first ${links[0]}. Links are not followed.`,
      );
    }
    const { globs } = this.source.choice;
    const empty = this.#empty;
    if (empty.length > 0) {
      const message = `Left out ${counted(empty.length, 'empty member')} of the archive, first ${empty[0]}.`;
      if (this.#taken.size === 0) return this.register.warnOfNone(location, `${message} It has no other document.`);
      this.register.warn(location, message);
    }
    if (this.#taken.size === 0) this.register.warnOfNone(location, describeAbsence(this.#leftOut, globs, 'member'));
    else if (globs.length === 0 && this.#leftOut.length > 0)
      this.register.warn(location, describeLeftOut(this.#leftOut, 'member'));
  }
}

interface Opened {
  readonly head: Buffer;
  /** Absent if the head is all. */
  readonly rest?: AsyncIterable<Buffer>;
  readonly bytes: number | null;
}

async function startOf(blocks: AsyncIterable<Buffer>): Promise<Pick<Opened, 'head' | 'rest'>> {
  const rest = withHead(blocks, WHOLE_BYTES + 1);
  const head = (await rest.next()).value as Buffer;
  return head.length > WHOLE_BYTES ? { head, rest } : { head };
}

async function* nothing(): AsyncGenerator<Buffer> {}

function unlessCutOff(error: unknown): void {
  if (!(error instanceof PackingFault) || error.kind !== 'cut off') throw error;
}
