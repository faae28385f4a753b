/** An atomic value: its type, and the JavaScript value that stands for it. */
import type { QName } from '../../xml/handler.js';
import type { AtomicType } from './atomic-type.js';
import type { DateTime } from './values/date-time.js';
import type { Decimal } from './values/decimal.js';
import type { Duration } from './values/duration.js';

/**
 * By family: textual types hold a string; float and double a number; integers a number when it is safe and a bigint
 * otherwise; the binary types a `Buffer`; the others the class of their name.
 */
export type AtomicValue = string | boolean | number | bigint | Decimal | DateTime | Duration | QName | Buffer;

export class Atomic {
  declare readonly type: AtomicType;
  declare readonly value: AtomicValue;

  constructor(type: AtomicType, value: AtomicValue) {
    this.type = type;
    this.value = value;
  }
}
