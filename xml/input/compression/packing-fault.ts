/** What is wrong with packed bytes. Whoever knows the file turns it into a `TwigError`. */
import { pipeAdvice } from '../formats.js';

/** With `repair`, data that is cut off gives what it has, and then `onCut` is given a warning. */
export interface CutOptions {
  readonly repair?: boolean;
  readonly onCut?: (warning: string) => void;
}

export class PackingFault extends Error {
  constructor(
    readonly kind: 'cut off' | 'damaged' | 'unsupported' | 'bomb',
    message: string,
  ) {
    super(message);
  }
}

export function cutOff(format: string): PackingFault {
  const advice = 'Fetch the file again, or load what there is with --repair.';
  return new PackingFault('cut off', `The ${format} data is cut off before its end. ${advice}`);
}

export function cutWarning(format: string): string {
  return `The ${format} data is cut off before its end. What it has was read, but could not be checked in full.`;
}

export function damaged(format: string, detail: string): PackingFault {
  return new PackingFault('damaged', `The ${format} data is damaged (${detail}). Fetch the file again.`);
}

/** `command` can unpack it, and has FILE for the input. */
export function unsupported(statement: string, command: string): PackingFault {
  return new PackingFault('unsupported', `${statement} ${pipeAdvice(command)}`);
}

/** Gives zlib's errors the same form, and any other error back. */
export function fromZlib(error: unknown, format: string): unknown {
  const { code, message } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === 'Z_BUF_ERROR') return cutOff(format);
  return code === 'Z_DATA_ERROR' ? damaged(format, message) : error;
}
