/** The names of a load's documents, which must be valid, distinct and free in the store. */
import path from 'node:path';
import { isS3 } from '../../../basics/addresses.js';
import { isArchiveName, STDIN_NAME } from '../../../basics/xml-file-name.js';
import { TwigError } from '../../../errors.js';

export interface Named {
  readonly name: string;
  /** The path or address of a file. */
  readonly location?: string;
}

/**
 * Files keep their short names unless two are the same. Then all are named by their paths below the folder that holds
 * them all: `a/report.xml` and `b/report.xml`.
 */
export function distinctNames(sources: readonly Named[]): string[] {
  const names = sources.map(({ name }) => name);
  if (new Set(names).size === names.length) return names;
  const paths = sources.map(({ location }) => location && stepsOf(location));
  const files = paths.filter((steps) => Array.isArray(steps));
  let shared = 0;
  while (files.length > 0 && files.every((steps) => shared < steps.length - 1 && steps[shared] === files[0][shared]))
    shared++;
  return paths.map((steps, index) => (steps ? steps.slice(shared).join('/') : names[index]));
}

function stepsOf(location: string): string[] {
  const steps = isS3(location) ? location.split('/').slice(1) : path.resolve(location).split(path.sep);
  return steps.filter((step) => step !== '');
}

export class NameRegister {
  readonly #seen = new Set<string>();
  #members = 0;

  /** `given` is the option `name`, and `checkInStore` throws if the store has a name. */
  constructor(
    private readonly given: string | undefined,
    private readonly checkInStore: (name: string) => void,
  ) {}

  admit(name: string, file: string | undefined, isDocument = true): void {
    if (typeof name !== 'string' || name === '' || /[\0\p{Surrogate}]/u.test(name)) {
      const message = 'The name of a document must be a non-empty string of Unicode characters other than NUL.';
      throw new TwigError('INVALID_ARGUMENT', message, { file });
    }
    if (this.#seen.has(name)) {
      const message = `Two documents of this load are named "${name}". Give each input once, or each its own name.`;
      throw new TwigError('DOCUMENT_EXISTS', message, { file });
    }
    this.#seen.add(name);
    if (isDocument) this.checkInStore(name);
  }

  /** A given name is that of the only member, unless it looks like that of an archive. */
  admitMember(archive: string, member: string): string {
    if (this.given === undefined || isArchiveName(this.given)) {
      const name = `${archive === STDIN_NAME ? 'stdin' : archive}/${member}`;
      this.admit(name, undefined);
      return name;
    }
    if (this.#members++ > 0) {
      const message =
        'A name can be given to one document, but the archive has several. Pick one with --include, ' +
        'or name the archive itself, with a name that ends in .zip or .tar.';
      throw new TwigError('INVALID_ARGUMENT', message);
    }
    this.checkInStore(this.given);
    return this.given;
  }
}
