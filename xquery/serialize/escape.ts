/** Escaping for XML. Whitespace that a parser would normalise is written as a character reference. */
import { replaceMatches } from '../model/string-builder.js';

const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};

const reference = (character: string): string => REFERENCES[character];

export function escapeText(text: string): string {
  return /[&<>\r]/.test(text) ? replaceMatches(text, /[&<>\r]/g, reference) : text;
}

export function escapeAttribute(text: string): string {
  return /[&<>"\t\n\r]/.test(text) ? replaceMatches(text, /[&<>"\t\n\r]/g, reference) : text;
}
