/** Annotations, such as `%private`. */
import { expandName, readName } from '../names.js';
import { isReservedNamespace, XQUERY_NAMESPACE } from '../namespaces.js';
import type { Parser } from '../parser.js';
import { parseListUntil } from './expressions.js';
import { atString, parseNumber, parseString } from './literals.js';

/** Those that XQuery defines. */
const KNOWN = ['public', 'private', 'updating'] as const;

export type Annotation = (typeof KNOWN)[number];

/** Returns those that XQuery defines. Any other has no effect. */
export function parseAnnotations(p: Parser): Annotation[] {
  const found: Annotation[] = [];
  while (p.take('%')) {
    const written = readName(p, 'the name of an annotation');
    const uri = written.prefix === '' ? (written.uri ?? XQUERY_NAMESPACE) : expandName(p, written, 'other').uri;
    const known = uri === XQUERY_NAMESPACE ? KNOWN.find((name) => name === written.local) : undefined;
    if (known) found.push(known);
    else if (isReservedNamespace(uri)) p.report('XQST0045', `There is no annotation ${written.local}.`, written.offset);
    if (p.take('(') && parseListUntil(p, ')', passLiteral).length === 0) throw p.syntaxError('Expected a literal.');
  }
  return found;
}

export function isVisibility(annotation: Annotation): boolean {
  return annotation === 'public' || annotation === 'private';
}

function passLiteral(p: Parser): void {
  if (atString(p)) parseString(p);
  else if (!parseNumber(p)) throw p.expected('a literal');
}
