/** The characters and names of XML 1.0 (fifth edition), sections 2.2 and 2.3. Patterns need the `u` flag. */

export const START_CHARS =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}';
export const NAME_CHARS = `\\u0300-\\u036F\\-.0-9\\xB7\\u203F\\u2040${START_CHARS}`;

export const NCNAME = `[${START_CHARS}][${NAME_CHARS}]*`;
export const NAME = `[${START_CHARS}:][${NAME_CHARS}:]*`;
export const NMTOKEN = `[${NAME_CHARS}:]+`;
/** What follows the `&` of a reference, up to its `;`. */
export const REFERENCE_BODY = `#[0-9]+|#x[0-9a-fA-F]+|${NAME}`;

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const XINCLUDE_NAMESPACE = 'http://www.w3.org/2001/XInclude';
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';

// eslint-disable-next-line no-control-regex
export const FORBIDDEN_CHARACTERS = /[\x00-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/g;

export function isXmlChar(code: number): boolean {
  if (code < 0x20) return code === 9 || code === 10 || code === 13;
  return code <= 0xd7ff || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

/** Whether XML 1.1 allows this character as a reference, while XML 1.0 does not allow it at all. */
export function isXml11Control(code: number): boolean {
  return code > 0 && code < 0x20 && !isXmlChar(code);
}

/** Takes a UTF-16 unit or a byte of UTF-8. */
export function isWhitespace(code: number): boolean {
  return code <= 32 && (code === 32 || code === 10 || code === 9 || code === 13);
}

/** Whether the text is empty or all white space. */
export function isBlank(text: string): boolean {
  return !/[^ \t\n\r]/.test(text);
}

/** The number in `#65` or `#x41`, and NaN for anything else. */
export function referencedCode(body: string): number {
  if (/^#[0-9]+$/.test(body)) return Number(body.slice(1));
  return /^#x[0-9a-fA-F]+$/.test(body) ? parseInt(body.slice(2), 16) : NaN;
}

export function describeCharacter(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** A name for a message. Names have no length limit, and messages should. */
export function abridged(name: string): string {
  return name.length > 200 ? `${name.slice(0, 200)}…` : name;
}
