/** The error for a damaged store, and the ways to go on after one. */
import { TwigError, type TwigErrorDetails } from '../errors.js';

const RUN_CHECK = 'Run "twigdb check" to see which documents are damaged, and restore them from a backup.';

class Damage extends TwigError {
  readonly #fault: string;

  constructor(fault: string, details: TwigErrorDetails, advice: string) {
    super('STORE_CORRUPT', `The store is damaged: ${fault}. ${advice}`, details);
    this.#fault = fault;
  }

  get fault(): string {
    return this.#fault;
  }
}

/** `fault` is a clause such as "the table file 000012.ldb is missing". */
export function corrupt(fault: string, details: TwigErrorDetails = {}, advice = RUN_CHECK): TwigError {
  return new Damage(fault, details, advice);
}

/** What is wrong, without the advice. */
export function faultOf(error: TwigError): string {
  return error instanceof Damage ? error.fault : error.message;
}

export function isDamage(error: unknown): error is TwigError {
  return error instanceof TwigError && error.code === 'STORE_CORRUPT';
}

/** For reads whose damage is reported elsewhere. */
export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}

export function meetsDamage(read: () => void): boolean {
  const finished = unlessDamaged(() => {
    read();
    return true;
  });
  return finished === undefined;
}
