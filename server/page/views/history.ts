/** The queries that were run on a store, newest first. The browser keeps them, and the server never sees the list. */
import type { QueryRequest } from '../../protocol.js';
import { isSameRequest } from '../address.js';
import { button, element, fragment, note } from '../dom.js';

const MOST_KEPT = 100;

interface Entry {
  readonly request: QueryRequest;
  readonly time: number;
}

export class QueryHistory {
  readonly #key: string;
  /** Serves where the browser refuses storage. */
  #entries: readonly Entry[] = [];

  constructor(storeName: string) {
    this.#key = `twigdb history of ${storeName}`;
  }

  add(request: QueryRequest): void {
    const others = this.#read().filter((entry) => !isSameRequest(entry.request, request));
    this.#write([{ request, time: Date.now() }, ...others].slice(0, MOST_KEPT));
  }

  render(run: (request: QueryRequest) => void): Node {
    const entries = this.#read();
    const empty = note('The queries that you run will be listed here.');
    if (entries.length === 0) return empty;
    const rows = entries.map(({ request, time }) => {
      const when = new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
      const about = element('span', 'note', request.document === undefined ? when : `${request.document} · ${when}`);
      return button('earlier', fragment([element('code', '', request.query), about]), () => run(request));
    });
    const clear = button('more', 'Clear the history', () => {
      this.#write([]);
      list.replaceWith(empty);
    });
    const list = element('div', '', fragment(rows), clear);
    return list;
  }

  /** Another tab may have added to it. */
  #read(): readonly Entry[] {
    try {
      return (JSON.parse(localStorage.getItem(this.#key) ?? 'null') as Entry[] | null) ?? this.#entries;
    } catch {
      return this.#entries;
    }
  }

  #write(entries: readonly Entry[]): void {
    this.#entries = entries;
    try {
      localStorage.setItem(this.#key, JSON.stringify(entries));
    } catch {
      // The history then lasts as long as the page.
    }
  }
}
