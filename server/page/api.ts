/** Calls to the server, and how their failures are shown. */
import type { ErrorAnswer, ShownHint } from '../protocol.js';
import { element } from './dom.js';

class ApiError extends Error {
  readonly details: ErrorAnswer['error'];

  constructor(details: ErrorAnswer['error']) {
    super(details.message);
    this.details = details;
  }
}

export async function call<Answer>(route: string, request: object, signal?: AbortSignal): Promise<Answer> {
  const response = await fetch(`api/${route}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(request),
    signal,
  });
  const answer: unknown = await response.json();
  if (!response.ok) throw new ApiError((answer as ErrorAnswer).error);
  return answer as Answer;
}

export function renderError(error: unknown): Node {
  if (!(error instanceof ApiError)) return element('div', 'error', 'No answer came. Is twigdb serve still running?');
  const { code, message, excerpt } = error.details;
  return element('div', 'error', element('b', '', code), ` ${message}`, excerpt ? element('pre', '', excerpt) : '');
}

export function hintsOf(error: unknown): readonly ShownHint[] {
  return (error instanceof ApiError && error.details.hints) || [];
}

/** Fills one part of the page from the server. New work stops the earlier, so a late answer never covers a newer one. */
export class Panel {
  readonly #place: HTMLElement;
  #running = new AbortController();

  constructor(place: HTMLElement) {
    this.#place = place;
  }

  stop(): void {
    this.#running.abort();
  }

  /** The work starts after `delay` milliseconds, unless more is typed until then. */
  async fill(work: (signal: AbortSignal) => Promise<Node>, delay = 0): Promise<void> {
    this.stop();
    const { signal } = (this.#running = new AbortController());
    if (delay > 0) await new Promise((resolve) => setTimeout(resolve, delay));
    const content = await work(signal).catch(renderError);
    if (!signal.aborted) this.#place.replaceChildren(content);
  }
}

export const TYPING_MILLISECONDS = 120;
