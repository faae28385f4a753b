/** Saxon-HE as a second opinion. One JVM answers all questions, through `SaxonDriver.java`. */
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

/** Debian's libsaxonhe-java. */
const JAR = process.env.TWIGDB_SAXON ?? '/usr/share/java/Saxon-HE.jar';
const DRIVER = fileURLToPath(new URL('SaxonDriver.java', import.meta.url));

/** Java compiles the driver as it starts, which takes a JDK. */
export const HAS_SAXON = existsSync(JAR) && spawnSync('javac', ['-version']).status === 0;
export const NO_SAXON = 'Saxon (libsaxonhe-java) or a JDK (default-jdk-headless) is not installed';

export class Saxon {
  readonly #java = spawn('java', ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-cp', JAR, DRIVER], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  readonly #answers = createInterface({ input: this.#java.stdout })[Symbol.asyncIterator]();

  async #ask(line: string): Promise<string> {
    this.#java.stdin.write(`${line.replaceAll('\n', ' ')}\n`);
    const { done, value } = await this.#answers.next();
    if (done) throw new Error(`Saxon has stopped. To see why, run: java -cp ${JAR} ${DRIVER}`);
    return value;
  }

  /** The documents are named `0.xml` and so on, and the first is the context item. */
  async load(documents: readonly string[]): Promise<void> {
    await this.#ask('C');
    for (const document of documents) await this.#ask(`D ${document}`);
  }

  /** The one string that the query gives, or `error CODE`. */
  query(query: string): Promise<string> {
    const text = query.replaceAll('collection()', '$documents').replaceAll("doc('0.xml')", '$documents[1]');
    const [settings] = /^(declare namespace [^;]*;\s*)*/.exec(text)!;
    return this.#ask(`Q ${settings} declare variable $documents external; ${text.slice(settings.length)}`);
  }

  close(): void {
    this.#java.kill();
  }
}
