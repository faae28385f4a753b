/** The XML declaration of a document, and the text declaration of an external part (sections 2.8 and 4.3.1). */
import { Fault } from '../place.js';

const S = '[ \\t\\n]';
const pseudoAttribute = (name: string, value: string): string => `${S}+${name}${S}*=${S}*(?:"${value}"|'${value}')`;
const ENCODING = pseudoAttribute('encoding', '[A-Za-z][\\w.-]*');
const VERSION = pseudoAttribute('version', '1\\.[0-9]+');
const STANDALONE = pseudoAttribute('standalone', '(?:yes|no)');
const XML_DECLARATION = new RegExp(`^<\\?xml${VERSION}(?:${ENCODING})?(?:${STANDALONE})?${S}*\\?>$`);
const TEXT_DECLARATION = new RegExp(`^<\\?xml(?:${pseudoAttribute('version', '1\\.0')})?${ENCODING}${S}*\\?>`);

export function startsDeclaration(text: string, offset: number): boolean {
  return text.startsWith('<?xml', offset) && /[ \t\r\n?]/.test(text.charAt(offset + 5));
}

/** Checks the declaration, and tells whether it calls the document standalone. */
export function readXmlDeclaration(text: string, start: number, end: number): boolean {
  const declaration = text.slice(start, end);
  if (!XML_DECLARATION.test(declaration)) {
    throw new Fault(start, 'The XML declaration is malformed. It should read <?xml version="1.0" encoding="UTF-8"?>.');
  }
  return /standalone\s*=\s*["']yes/.test(declaration);
}

/** Gives the offset after the text declaration, which is 0 if there is none. */
export function readTextDeclaration(text: string): number {
  if (!startsDeclaration(text, 0)) return 0;
  const match = TEXT_DECLARATION.exec(text);
  if (match) return match[0].length;
  throw new Fault(0, 'The text declaration is malformed. It should read <?xml version="1.0" encoding="UTF-8"?>.');
}
