/** The names of constructed nodes: how a value becomes one, and which are forbidden. */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { XML_NAMESPACE, XMLNS_NAMESPACE } from '../../xml/names.js';
import { atomize, stringOf, type Atomic, type Sequence } from '../model/item.js';
import { collapseWhitespace } from '../model/whitespace.js';
import { XS_QNAME, XS_STRING } from '../types/atomic-type.js';
import { isNCName } from '../types/lexical.js';

/** Most names are of this kind, which needs no parsing. */
const PLAIN_NAME = /^[A-Za-z_][\w.-]*$/;

/** Whether Namespaces in XML forbids binding this prefix to this URI. */
export function isForbiddenBinding(prefix: string, uri: string): boolean {
  return prefix === 'xmlns' || uri === XMLNS_NAMESPACE || (prefix === 'xml') !== (uri === XML_NAMESPACE);
}

/** The name that `element {…} {…}` or `attribute {…} {…}` gets from the value of its first expression. */
export function computedName(
  value: Sequence,
  kind: 'element' | 'attribute',
  namespaces: (prefix: string) => string | undefined,
): QName {
  const atomics = atomize(value);
  if (atomics.length === 1 && atomics[0].type === XS_QNAME) return atomics[0].value as QName;
  const plain = atomics.length === 1 && atomics[0].type === XS_STRING ? (atomics[0].value as string) : '';
  if (PLAIN_NAME.test(plain))
    return { uri: kind === 'element' ? (namespaces('') ?? '') : '', local: plain, prefix: '' };
  const text = nameText(atomics, `The name of an ${kind}`);
  const [, braced, prefix = '', local] = /^(?:Q\{([^{}]*)\}|([^:]+):)?(.*)$/su.exec(text)!;
  if (!isNCName(local) || (prefix !== '' && !isNCName(prefix))) {
    throw new TwigError('XQDY0074', `"${text}" is not a valid name for an ${kind}.`);
  }
  if (braced !== undefined) return { uri: collapseWhitespace(braced), local, prefix };
  if (prefix === '') return { uri: kind === 'element' ? (namespaces('') ?? '') : '', local, prefix };
  const uri = namespaces(prefix);
  if (uri) return { uri, local, prefix };
  throw new TwigError('XQDY0074', `The prefix of the name "${text}" is not bound. Declare it, or use QName().`);
}

/** The one string or untyped value that a computed name, target or prefix must be, without outer whitespace. */
export function nameText(atomics: readonly Atomic[], role: string): string {
  const family = atomics.length === 1 ? atomics[0].type.family : null;
  if (family === 'string' || family === 'untypedAtomic') return collapseWhitespace(stringOf(atomics[0]));
  const found = atomics.length === 1 ? atomics[0].type.name : `${atomics.length} items`;
  throw new TwigError('XPTY0004', `${role} must be one string, not ${found}.`);
}
