/** What the html and xhtml methods know of HTML's elements and attributes. Each takes local names in lower case. */
export const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

/** HTML5 wants the elements of these without a prefix. */
export const UNPREFIXED_NAMESPACES = [
  XHTML_NAMESPACE,
  'http://www.w3.org/2000/svg',
  'http://www.w3.org/1998/Math/MathML',
];

const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|param)$/;
const VOID_IN_4 = /^(basefont|frame|isindex)$/;
const VOID_IN_5 = /^(keygen|source|track|wbr)$/;

export const isVoid = (element: string, isHtml5: boolean): boolean =>
  VOID.test(element) || (isHtml5 ? VOID_IN_5 : VOID_IN_4).test(element);

/** White space beside these is not shown. Any other element may be inline, also one that HTML does not know. */
export const BLOCK =
  /^(address|article|aside|blockquote|body|caption|col|colgroup|dd|details|dialog|div|dl|dt|fieldset|figcaption|figure|footer|form|frame|frameset|h[1-6]|head|header|hgroup|hr|html|legend|li|main|menu|nav|ol|p|pre|section|summary|table|tbody|td|tfoot|th|thead|tr|ul)$/;

/** White space in these is content, or stands in running text. */
export const FORMATTED = /^(p|h[1-6]|pre|script|style|textarea|title)$/;

export const RAW_TEXT = /^(script|style)$/;

export const BOOLEAN_ATTRIBUTE =
  /^(allowfullscreen|async|autofocus|autoplay|checked|compact|controls|declare|default|defer|disabled|formnovalidate|hidden|inert|ismap|itemscope|loop|multiple|muted|nohref|noresize|noshade|novalidate|nowrap|open|readonly|required|reversed|selected)$/;

const URI_ATTRIBUTE =
  /^(action|archive|background|cite|classid|codebase|data|datasrc|formaction|href|icon|longdesc|manifest|poster|profile|src|usemap)$/;

export const holdsUri = (element: string, attribute: string): boolean =>
  URI_ATTRIBUTE.test(attribute) ||
  (element === 'a' && attribute === 'name') ||
  (element === 'script' && attribute === 'for');
