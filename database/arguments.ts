/** Checks of what callers pass, who may not use TypeScript. */
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { TwigError } from '../errors.js';
import { isAddress } from '../basics/addresses.js';

export type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

export const isString = (value: unknown): value is string => typeof value === 'string';
export const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Map);
export const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every(isString);

export const STRING: Rule = ['a string', isString];
export const PATH: Rule = ['a path', (value) => isString(value) && value !== '' && !value.includes('\0')];
export const LOCAL_PATH: Rule = ['a local path', (value) => PATH[1](value) && !isAddress(value as string)];
export const NAMES: Rule = ['a string or an array of strings', (value) => isString(value) || isStrings(value)];

export function invalidArgument(what: string, expected: string, value: unknown): TwigError {
  const given = isString(value)
    ? JSON.stringify(value.slice(0, 60))
    : Object(value) === value
      ? `this ${typeof value}`
      : String(value);
  return new TwigError('INVALID_ARGUMENT', `${what} must be ${expected}, not ${given}.`);
}

export function checkArgument(what: string, value: unknown, [expected, holds]: Rule): void {
  if (!holds(value)) throw invalidArgument(what, expected, value);
}

/** A source in the forms that the store takes. */
type PlainSource = string | { name: string; content: string | Uint8Array | AsyncIterable<string | Uint8Array> };

export function toSources(sources: unknown): PlainSource[] {
  return (Array.isArray(sources) ? sources : [sources]).map(toSource);
}

function toSource(source: unknown): PlainSource {
  if (source instanceof URL && source.protocol === 'file:') return toSource(fileURLToPath(source));
  if (isString(source)) {
    checkArgument('A source', source, PATH);
    if (source.trimStart().startsWith('<') && source.trimEnd().endsWith('>') && !existsSync(source)) {
      const advice = "A program passes text as { name: 'a.xml', content: text }.";
      throw new TwigError('INPUT_UNREADABLE', `The source is XML, where the path of a file is expected. ${advice}`);
    }
    return source;
  }
  if (!isRecord(source) || !('content' in source))
    throw invalidArgument('A source', 'a path or { name, content }', source);
  const { name, content } = source as { name?: unknown; content: unknown };
  checkArgument('The name of a source', name, STRING);
  if (content instanceof ArrayBuffer) return { name: name as string, content: new Uint8Array(content) };
  if (isString(content) || Symbol.asyncIterator in Object(content) || Symbol.iterator in Object(content)) {
    return source as PlainSource;
  }
  throw invalidArgument('The content of a source', 'a string, bytes or a stream', content);
}
