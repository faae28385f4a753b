/** Escaping for JSON. */
import { replaceMatches } from '../model/string-builder.js';

const JSON_ESCAPES: Readonly<Record<string, string | undefined>> = {
  '"': '\\"',
  '\\': '\\\\',
  '/': '\\/',
  '\b': '\\b',
  '\f': '\\f',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};

/** The escape sequence for one UTF-16 unit. */
export function jsonEscape(unit: string): string {
  return JSON_ESCAPES[unit] ?? `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}

/** As the W3C writes JSON: the solidus and all control characters are escaped too. */
export function escapeJson(text: string): string {
  return replaceMatches(text, /["\\/]|[^ -~\xa0-\uffff]/g, jsonEscape);
}
