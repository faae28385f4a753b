/** The documents and workloads of the sections. What must be unpacked or generated is kept for later runs. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { SetupError, type Settings } from '../settings.js';
import { readAnswers, readQueries, type Query } from './workload.js';

const KANJIDIC = '/usr/share/edict/kanjidic2.xml.gz';

/** A file or a folder to load. */
export interface Input {
  readonly name: string;
  readonly file: string;
}

export class Inputs {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  shared(relative: string): string {
    const file = path.join(this.#settings.shared, relative);
    if (fs.existsSync(file)) return file;
    throw new SetupError(`${file} is missing. Name its folder with --shared, or use --document and --queries.`);
  }

  /** A quick run gets the small one for both. */
  xmark(factor: '0.1' | '1'): Input {
    const name = `xmark-${this.#settings.quick ? '0.1' : factor}`;
    return this.#unpacked(name, this.shared(`data/${name}.xml.gz`));
  }

  /** Copies of the large one under a new root. A quick run gets two. */
  xmarkCopies(wanted = 10): { input: Input; copies: number } {
    const copies = this.#settings.quick ? 2 : wanted;
    const { name, file } = this.xmark('1');
    return { input: this.cached(`${name}-times-${copies}`, (target) => writeCopies(file, copies, target)), copies };
  }

  kanjidic(): Input {
    if (!fs.existsSync(KANJIDIC)) throw new SetupError(`${KANJIDIC} is missing. Install Debian's kanjidic-xml.`);
    return this.#unpacked('kanjidic', KANJIDIC);
  }

  treebank(): Input {
    return { name: 'treebank', file: this.shared('data/treebank/treebank.xml') };
  }

  shakespeare(): Input {
    return { name: 'shakespeare', file: this.shared('data/shakespeare') };
  }

  custom(file: string): Input {
    if (!fs.existsSync(file)) throw new SetupError(`${file} does not exist.`);
    const version = createHash('sha256').update(`${file} ${fs.statSync(file).mtimeMs}`);
    const name = `custom-${version.digest('hex').slice(0, 8)}`;
    return file.endsWith('.gz') ? this.#unpacked(name, file) : { name, file };
  }

  /** Those of a shared workload that match `ids` and `--only`. */
  queries(workload: 'xmark' | 'kanjidic', ids = /./): Query[] {
    return this.chosen(readQueries(this.shared(`workloads/${workload}.tsv`)).filter(({ id }) => ids.test(id)));
  }

  chosen(queries: readonly Query[]): Query[] {
    const chosen = queries.filter(({ id }) => this.#settings.only?.test(id) ?? true);
    if (chosen.length === 0) throw new SetupError('There is no query to run. Check the list, and --only.');
    return chosen;
  }

  answers({ name }: Input): Map<string, string> {
    return readAnswers(this.shared(`workloads/answers/${name}.tsv`));
  }

  /** `write` makes a file or a folder, which takes its name only once it is complete. */
  cached(name: string, write: (target: string) => void): Input {
    const file = path.join(this.#settings.out, 'inputs', `${name}.xml`);
    if (!fs.existsSync(file)) {
      const partial = `${file}.partial`;
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.rmSync(partial, { recursive: true, force: true });
      write(partial);
      fs.renameSync(partial, file);
    }
    return { name, file };
  }

  /** The same for a document that is made in memory. */
  generated(name: string, content: () => string | Buffer): Input {
    return this.cached(name, (target) => fs.writeFileSync(target, content(), { flush: true }));
  }

  #unpacked(name: string, file: string): Input {
    return this.generated(name, () => gunzipSync(fs.readFileSync(file)));
  }
}

function writeCopies(source: string, copies: number, target: string): void {
  const bytes = fs.readFileSync(source);
  const root = bytes.subarray(bytes.indexOf('<site>'));
  fs.writeFileSync(target, '<sites>\n');
  for (let copy = 0; copy < copies; copy++) fs.appendFileSync(target, root);
  // Flushed, so that the load does not wait for the disk to take its input.
  fs.appendFileSync(target, '</sites>\n', { flush: true });
}

/** Of a file, or of all files below a folder. */
export function bytesOf(file: string): number {
  const status = fs.statSync(file);
  if (!status.isDirectory()) return status.size;
  return fs.readdirSync(file).reduce((sum, name) => sum + bytesOf(path.join(file, name)), 0);
}
