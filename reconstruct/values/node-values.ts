/** The readings of a node's value besides its string value. */
import type { QName } from '../../xml/handler.js';
import type { XNode } from '../../xquery/model/node.js';
import { serializeNode } from '../../xquery/serialize/xml.js';

const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

export function isNilName({ uri, local }: QName): boolean {
  return local === 'nil' && uri === XSI_NAMESPACE;
}

/** Whether it has `xsi:nil="true"`. It should have no text then, and callers keep any that it has. */
export function isNil(node: XNode): boolean {
  return node.attributes().some((each) => isNilName(each.name()!) && /^\s*(true|1)\s*$/.test(each.stringValue()));
}

/** What stands between an element's tags. */
export function innerMarkup(element: XNode): string {
  const xml = serializeNode(element);
  // No `>` is left unescaped in an attribute. For an empty element, the end comes before the start.
  return xml.slice(xml.indexOf('>') + 1, xml.lastIndexOf('<'));
}
