/** Reads files from any web server. */
import { withoutSecrets } from '../../../../basics/addresses.js';
import { TwigError } from '../../../../errors.js';
import { type Attempt, type ByteRange, type Client, type Fetched, isTransientStatus, pastTheEnd } from './client.js';
import { pauseOf, rangeHeader, readBody, Transient } from './client.js';

export class HttpClient implements Client {
  readonly #place: string;
  readonly #url: URL;
  readonly #headers: Record<string, string> = {};

  constructor(address: string) {
    this.#place = withoutSecrets(address);
    if (!URL.canParse(address))
      throw new TwigError('INVALID_ARGUMENT', 'This is no valid address.', { file: this.#place });
    const url = (this.#url = new URL(address));
    if (url.username !== '') {
      const credentials = `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`;
      this.#headers.authorization = `Basic ${Buffer.from(credentials).toString('base64')}`;
      url.username = url.password = '';
    }
  }

  async get(name: string, range: ByteRange | null, attempt: Attempt): Promise<Fetched | null> {
    // The query stays, since it may be a token for all files.
    const url = new URL(this.#url);
    url.pathname = `${url.pathname.replace(/\/+$/, '')}/${name}`;
    // Only the head is read whole, and only the head changes.
    const own: Record<string, string> = range ? { range: rangeHeader(range) } : { 'cache-control': 'no-cache' };
    const { status, headers, body } = await fetch(url, {
      headers: { ...this.#headers, ...own },
      signal: attempt.signal,
    });
    if ((status === 200 || status === 206) && body !== null) {
      // `fetch` itself notices an answer that ends before its stated length.
      return readBody(body, { contentRange: status === 206 ? headers.get('content-range') : null }, attempt);
    }
    await body?.cancel();
    if (status === 404 || status === 410) return null;
    if (status === 416 && range) return pastTheEnd(range);
    if (isTransientStatus(status)) throw new Transient(`HTTP ${status}`, pauseOf(headers.get('retry-after')));
    const advice =
      status === 401 || status === 403 ? 'Check the address, and that you may read it.' : 'Check the address.';
    throw new TwigError('STORE_IO', `The server answers HTTP ${status} for ${name}. ${advice}`, { file: this.#place });
  }

  put(): never {
    throw this.#readOnly();
  }

  list(): never {
    throw this.#readOnly();
  }

  delete(): never {
    throw this.#readOnly();
  }

  #readOnly(): TwigError {
    const message = 'A store on a web server can only be read. Change a copy of it, and publish that.';
    return new TwigError('STORE_READ_ONLY', message, { file: this.#place });
  }
}
