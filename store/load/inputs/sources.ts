/** Turns the sources of a load into a list of named documents and archives. No more than their first bytes are read. */
import { TwigError } from '../../../errors.js';
import { isArchive } from '../../../xml/input/formats.js';
import { packingOf } from '../../../xml/input/unpack.js';
import type { InputWarning } from '../../../xml/report.js';
import type { LoadOptions, Source } from '../options.js';
import { MemberDocuments, type ArchiveSource, type Register } from './archives/member-documents.js';
import { distinctNames, NameRegister } from './document-names.js';
import { chooseMembers, describeLeftOut } from './file-choice.js';
import { SourceFinder, type Found } from './find-sources.js';
import type { SourceDocument } from './source-document.js';

export { documentOfFile } from './find-sources.js';
export type { SourceDocument } from './source-document.js';

export interface SourceList {
  readonly documents: SourceDocument[];
  /** Archives add to them as they are read. */
  readonly warnings: InputWarning[];
}

/** A cautious guess, since an archive may hold pictures too. It only decides when threads start. */
const ARCHIVE_RATIO = 3;

/** `checkName` throws if the store cannot take a document of this name. */
export async function listSources(
  sources: Source | readonly Source[],
  options: LoadOptions,
  checkName: (name: string) => void = () => {},
): Promise<SourceList> {
  const finder = new SourceFinder(options.include);
  for (const source of (Array.isArray(sources) ? sources : [sources]) as Source[]) await finder.add(source);
  const { found, warnings, leftOut } = finder;
  if (found.length === 0 && warnings.length > 0) throw nothingToLoad(warnings[0]);
  if (leftOut.length > 0) {
    const files = leftOut.map(({ name }) => name);
    warnings.push({ file: leftOut[0].folder, message: describeLeftOut(files, 'file') });
  }
  if (options.name !== undefined && found.length !== 1) {
    throw new TwigError('INVALID_ARGUMENT', `A name can be given to one document, but there are ${found.length}.`);
  }
  const names =
    options.name === undefined
      ? distinctNames(found.map(({ document, location }) => ({ name: document.name, location })))
      : [options.name];
  const admitted = new NameRegister(options.name, checkName);
  found.forEach(({ location, archive }, index) => admitted.admit(names[index], location, archive === undefined));
  let emptyArchives = 0;
  const register: Register = {
    admit: (archive, member) => admitted.admitMember(archive, member),
    warn: (file, message) => void warnings.push({ file, message }),
    warnOfNone(file, message) {
      if (++emptyArchives === found.length) throw nothingToLoad({ file, message });
      warnings.push({ file, message });
    },
  };
  return { documents: found.map((each, index) => documentOf(each, names[index], options, register)), warnings };
}

function nothingToLoad({ file, message }: InputWarning): TwigError {
  return new TwigError('INPUT_UNREADABLE', message, { file });
}

function documentOf(found: Found, name: string, options: LoadOptions, register: Register): SourceDocument {
  const { document, location = name, archive, stream } = found;
  if (!archive && !stream) return name === document.name ? document : { ...document, name };
  const membersOf = (packed: Pick<ArchiveSource, 'bytes' | 'packing'>): MemberDocuments => {
    const choice = chooseMembers(options.include, document.name);
    return new MemberDocuments({ name, location, choice, ...packed }, options, register);
  };
  if (archive) {
    const weight = archive.bytes.size * ARCHIVE_RATIO;
    return { ...document, name, weight, file: undefined, members: async () => membersOf(archive) };
  }
  const members = async (): Promise<MemberDocuments | null> => {
    const packing = await packingOf((length) => stream!.head(length));
    return isArchive(packing.content) ? membersOf({ bytes: stream!, packing }) : null;
  };
  return { ...document, name, members };
}
