/** Errors on their way between threads or machines. */
import { TwigError, type TwigErrorDetails } from '../errors.js';

export interface PlainError extends TwigErrorDetails {
  readonly code: string;
  readonly message: string;
}

/** The cause stays behind. It may hold a request with its credentials. */
export function plainError(error: unknown): PlainError {
  if (!(error instanceof TwigError)) return { code: 'INTERNAL', message: String((error as Error)?.message ?? error) };
  const { code, message, file, line, column, excerpt } = error;
  return { code, message, file, line, column, excerpt };
}

export function revivedError({ code, message, ...details }: PlainError): TwigError {
  return new TwigError(code, message, details);
}
