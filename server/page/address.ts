/** What the page shows, and how that is written in the URL, after the `#`. */
import type { QueryRequest } from '../protocol.js';

export const VIEWS = ['xml', 'table', 'plan', 'diagram'] as const;

export interface Address {
  readonly request: QueryRequest;
  readonly view: (typeof VIEWS)[number];
  readonly offset: number;
  /** The name of a column. */
  readonly sort?: string;
  readonly descending?: boolean;
}

/** Leaves out what is undefined, false or 0. */
export function toParameters(values: object): URLSearchParams {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== false && value !== 0);
  return new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
}

export function toHash({ request, view, ...rest }: Address): string {
  return `#${toParameters({ ...request, view: view === 'xml' ? undefined : view, ...rest })}`;
}

/** A hash may also be the query alone, percent-encoded. */
export function fromHash(hash: string): Address {
  const text = hash.slice(1);
  const given = new URLSearchParams(
    text.startsWith('query=') ? text : `query=${text.replace(/[+&]/g, encodeURIComponent)}`,
  );
  return {
    request: {
      query: given.get('query') ?? '',
      document: given.get('document') ?? undefined,
      ignoreNamespaces: given.get('ignoreNamespaces') === 'true',
      xpath1: given.get('xpath1') === 'true',
    },
    view: VIEWS.find((view) => view === given.get('view')) ?? 'xml',
    offset: Math.max(Math.floor(Number(given.get('offset'))) || 0, 0),
    sort: given.get('sort') ?? undefined,
    descending: given.get('descending') === 'true',
  };
}

export function isSameRequest(a: QueryRequest, b: QueryRequest): boolean {
  const keyOf = ({ query, document, ignoreNamespaces, xpath1 }: QueryRequest): string =>
    String(toParameters({ query, document, ignoreNamespaces, xpath1 }));
  return keyOf(a) === keyOf(b);
}
