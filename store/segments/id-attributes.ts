/**
 * A document's label: the attributes that its DTD types as ID, IDREF or IDREFS, as lines of "element attribute type",
 * and a last line if it may have characters that only XML 1.1 can write.
 */
import type { IdAttribute } from '../../xml/report.js';

export type { IdAttribute };

/** No element has such a name, so a reader that takes it for an ID attribute comes to no harm. */
const XML11_LINE = '?xml version 1.1';

export function encodeDocumentLabel(declared: readonly IdAttribute[], xml11 = false): string {
  const lines = declared.map(({ element, attribute, type }) => `${element} ${attribute} ${type}`);
  return (xml11 ? [...lines, XML11_LINE] : lines).join('\n');
}

export function mayNeedXml11(label: string): boolean {
  return label.endsWith(XML11_LINE);
}

export function decodeIdAttributes(label: string): IdAttribute[] {
  const lines = label.split('\n').filter((line) => line !== '' && line !== XML11_LINE);
  return lines.map((line) => {
    const [element, attribute, type] = line.split(' ');
    return { element, attribute, type: type as IdAttribute['type'] };
  });
}
