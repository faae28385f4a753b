import type { QName } from '../../xml/handler.js';
import type { Atomic } from './atomic.js';
import { formatDateTime, type DateTime } from './values/date-time.js';
import { formatDouble, shortenFloat } from './values/double.js';
import type { Duration } from './values/duration.js';
import { lexicalQName } from './lexical.js';

/** The value cast to `xs:string`. */
export function canonicalForm({ type: { family }, value }: Atomic): string {
  switch (family) {
    case 'double':
      return formatDouble(value as number);
    case 'float':
      return formatDouble(shortenFloat(value as number));
    case 'duration':
    case 'yearMonthDuration':
    case 'dayTimeDuration':
      return (value as Duration).format(family);
    case 'dateTime':
    case 'date':
    case 'time':
    case 'gYearMonth':
    case 'gYear':
    case 'gMonthDay':
    case 'gDay':
    case 'gMonth':
      return formatDateTime(value as DateTime, family);
    case 'hexBinary':
      return (value as Buffer).toString('hex').toUpperCase();
    case 'base64Binary':
      return (value as Buffer).toString('base64');
    case 'QName':
      return lexicalQName(value as QName);
    default:
      return value.toString();
  }
}
