/** Calls to the server. */
import type { ErrorAnswer } from '../protocol.js';

export class ApiError extends Error {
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
