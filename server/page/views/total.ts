/** The total of the latest request. It is counted after the first page is on show, and serves all later pages. */
import type { QueryRequest, TotalAnswer } from '../../protocol.js';
import { isSameRequest } from '../address.js';
import { call } from '../api.js';

interface Counting {
  readonly request: QueryRequest;
  readonly controller: AbortController;
  readonly total: Promise<number | undefined>;
}

export class Total {
  #latest: Counting | undefined;

  /** Undefined if counting fails or is stopped. */
  of(request: QueryRequest): Promise<number | undefined> {
    if (this.#latest && isSameRequest(request, this.#latest.request)) return this.#latest.total;
    this.forget();
    const controller = new AbortController();
    const total = call<TotalAnswer>('total', request, controller.signal).then(
      (answer) => answer.total,
      () => undefined,
    );
    this.#latest = { request, controller, total };
    return total;
  }

  forget(): void {
    this.#latest?.controller.abort();
    this.#latest = undefined;
  }
}
