/** What a view is given to show an address with. */
import type { QueryRequest } from '../../protocol.js';
import type { Address } from '../address.js';
import type { Total } from './total.js';

export interface Stage {
  /** Fires on Stop, and when the panel goes on to something else. */
  readonly signal: AbortSignal;
  readonly total: Total;
  /** Shows the same request in another order, or another page of it. */
  go(change: Partial<Omit<Address, 'request'>>): void;
  run(change: Partial<QueryRequest>): void;
  setStatus(text: string): void;
  /** The tools stand beside the status. */
  setContent(content: Node | string, tools?: Node | string): void;
}

export function formatTime(milliseconds: number): string {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(1)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}
