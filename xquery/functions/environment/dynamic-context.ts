/** Context functions (Functions and Operators 3.1, section 15), but for `position` and `last`. */
import { Atomic, EMPTY, xsAnyUri } from '../../model/item.js';
import {
  XS_DATE,
  XS_DATE_TIME,
  XS_LANGUAGE,
  XS_TIME,
  type AtomicType,
  type CalendarFamily,
} from '../../types/atomic-type.js';
import { dateTimeAt, restrictTo } from '../../types/values/date-time.js';
import { Decimal } from '../../types/values/decimal.js';
import { stringResult } from '../arguments.js';
import { timezoneDuration } from '../dates/components.js';
import type { Implementation, Library } from '../definition.js';

function current(type: AtomicType): Implementation {
  return (_, { now, implicitTimezone }) => {
    const clock = dateTimeAt(Decimal.of(Math.floor(now), 3), implicitTimezone);
    return [new Atomic(type, restrictTo(clock, type.family as CalendarFamily))];
  };
}

export const DYNAMIC_CONTEXT: Library = {
  'fn:current-dateTime() as xs:dateTime': current(XS_DATE_TIME),
  'fn:current-date() as xs:date': current(XS_DATE),
  'fn:current-time() as xs:time': current(XS_TIME),
  'fn:implicit-timezone() as xs:dayTimeDuration': (_, context) => [timezoneDuration(context.implicitTimezone)],
  'fn:default-collation() as xs:string': (_, context) => stringResult(context.defaultCollation.uri),
  'fn:default-language() as xs:language': () => [new Atomic(XS_LANGUAGE, 'en')],
  'fn:static-base-uri() as xs:anyURI?': (_, { baseUri }) => (baseUri === null ? EMPTY : [xsAnyUri(baseUri)]),
};
