/** Reference resolution by RFC 3986, section 5. `URL` will not do: it escapes and normalises, and XQuery does neither. */

const PARTS = /^([a-zA-Z][a-zA-Z0-9+.-]*:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?$/s;

export function isAbsoluteUri(uri: string): boolean {
  return /^[a-zA-Z][a-zA-Z0-9+.-]*:/.test(uri);
}

/** Catches what no escaping can repair: a stray percent sign, a second fragment or a malformed scheme. */
export function isUriReference(uri: string): boolean {
  return !/%(?![0-9a-fA-F]{2})|#[^#]*#/.test(uri) && (isAbsoluteUri(uri) || !/^[^/?#]*:/.test(uri));
}

export function resolveUri(reference: string, base: string): string {
  const [, scheme, authority, path, query, fragment = ''] = PARTS.exec(reference) as RegExpExecArray;
  if (scheme) return reference;
  const [, baseScheme = '', baseAuthority = '', basePath, baseQuery = ''] = PARTS.exec(base) as RegExpExecArray;
  if (!authority && !path) return baseScheme + baseAuthority + basePath + (query ?? baseQuery) + fragment;
  const folder = baseAuthority && !basePath ? '/' : basePath.slice(0, basePath.lastIndexOf('/') + 1);
  const merged = authority || path.startsWith('/') ? path : folder + path;
  return baseScheme + (authority ?? baseAuthority) + removeDotSegments(merged) + (query ?? '') + fragment;
}

function removeDotSegments(path: string): string {
  const root = path.startsWith('/') ? '/' : '';
  const segments = path.slice(root.length).split('/');
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === '..') kept.pop();
    else if (segment !== '.') kept.push(segment);
  }
  if (segments.at(-1) === '.' || segments.at(-1) === '..') kept.push('');
  return root + kept.join('/');
}
