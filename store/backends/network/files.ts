/** The files of one place, with retries, paging and a bound on the requests that are under way. */
import { isAddress, isS3, withoutSecrets } from '../../../basics/addresses.js';
import type { Traffic } from '../../records.js';
import type { Attempt, ByteRange, Client, Condition, Fetched, Listed } from './clients/client.js';
import { Transient } from './clients/client.js';
import { FolderClient } from './clients/folder.js';
import { HttpClient } from './clients/http.js';
import { withRetries } from './clients/retry.js';
import { S3Client } from './clients/s3.js';

const MOST_REQUESTS = 24;
/** As many as S3 gives. */
const PAGE_FILES = 1000;

export class Files {
  readonly traffic: Traffic = { requests: 0, bytes: 0 };
  /** For messages. */
  readonly place: string;
  readonly #client: Client;
  readonly #waiting: (() => void)[] = [];
  #underWay = 0;

  constructor(place: string) {
    this.place = withoutSecrets(place);
    if (isS3(place)) this.#client = new S3Client(place);
    else this.#client = isAddress(place) ? new HttpClient(place) : new FolderClient(place);
  }

  get(name: string, range: ByteRange | null): Promise<Fetched | null> {
    return this.#request(async (attempt) => {
      const fetched = await this.#client.get(name, range, attempt);
      this.traffic.bytes += fetched?.bytes.length ?? 0;
      if (fetched && !fetched.isWhole && fetched.offset !== range?.offset) throw new Transient('it sent another range');
      return fetched;
    });
  }

  /** False if the condition does not hold, which may be because an attempt of its own got through unanswered. */
  put(name: string, bytes: Uint8Array, condition?: Condition): Promise<boolean> {
    return this.#request((attempt) => this.#client.put(name, bytes, condition, attempt), bytes.length);
  }

  /** It may stop once it has `enough`. */
  async list(prefix: string, enough = Infinity): Promise<Listed[]> {
    const pages: Listed[][] = [];
    let found = 0;
    let from: string | undefined;
    do {
      const page = await this.#request((attempt) =>
        this.#client.list(prefix, from, Math.min(enough, PAGE_FILES), attempt),
      );
      found += page.files.length;
      pages.push(page.files);
      from = page.next;
    } while (from !== undefined && found < enough);
    return pages.flat();
  }

  async delete(names: readonly string[]): Promise<void> {
    await Promise.all(names.map((name) => this.#request((attempt) => this.#client.delete(name, attempt))));
  }

  async #request<Result>(request: (attempt: Attempt) => Promise<Result>, bytes = 0): Promise<Result> {
    if (this.#underWay < MOST_REQUESTS) this.#underWay++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await withRetries(this.place, (attempt) => (this.traffic.requests++, request(attempt)), bytes);
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#underWay--;
    }
  }
}
