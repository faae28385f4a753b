/** Namespace bindings. A prefix holds its URI itself, and a stack remembers what each binding has hidden. */
import { Region, REGION_BYTES } from '../../../../../xml/assembly/memory';
import { EMPTY, internAscii, Name } from '../names';

export let xmlPrefix = EMPTY;

export let xincludeNamespace = EMPTY;
let xmlnsPrefix = EMPTY;
let xmlNamespace = EMPTY;
let xmlnsNamespace = EMPTY;

@unmanaged
class Hidden {
  prefix: Name = EMPTY;
  uri: Name | null = null;
}

const hidden = changetype<Region>(memory.data(REGION_BYTES));

export function setUpNamespaces(): void {
  xmlPrefix = internAscii('xml');
  xmlnsPrefix = internAscii('xmlns');
  xmlNamespace = internAscii('http://www.w3.org/XML/1998/namespace');
  xmlnsNamespace = internAscii('http://www.w3.org/2000/xmlns/');
  xincludeNamespace = internAscii('http://www.w3.org/2001/XInclude');
  xmlPrefix.uri = xmlNamespace;
  EMPTY.uri = EMPTY;
}

/** For `xmlns` and `xmlns:p`, the prefix that such an attribute declares. Null for any other. */
export function declaredPrefix(attribute: Name): Name | null {
  if (attribute == xmlnsPrefix) return EMPTY;
  return attribute.prefix == xmlnsPrefix ? attribute.local : null;
}

/** False if the binding is not allowed. */
export function bind(prefix: Name, uri: Name): bool {
  if (prefix == xmlnsPrefix || uri == xmlnsNamespace) return false;
  if ((prefix == xmlPrefix) != (uri == xmlNamespace) || (prefix != EMPTY && uri == EMPTY)) return false;
  const entry = changetype<Hidden>(hidden.push(offsetof<Hidden>()));
  entry.prefix = prefix;
  entry.uri = prefix.uri;
  prefix.uri = uri;
  return true;
}

/** A mark for `unbindTo`. It is 0 outside all elements. */
export function bindingsMark(): usize {
  return hidden.length;
}

export function unbindTo(mark: usize): void {
  while (hidden.length > mark) {
    hidden.length -= offsetof<Hidden>();
    const entry = changetype<Hidden>(hidden.end);
    entry.prefix.uri = entry.uri;
  }
}
