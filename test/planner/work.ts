/** Counts the work of a query, so that tests of complexity need no clock. */
import { StringValues } from '../../store/read/string-values.js';
import { Clock } from '../../vectors/clock.js';

/** The items that operators account for, and the values that they read. Fails as soon as that is more than `most`. */
export function countWork(run: () => unknown, most = Infinity): number {
  const { charge } = Clock.prototype;
  const { string, plainNumber } = StringValues.prototype;
  let work = 0;
  const add = (items: number): void => {
    if ((work += items) > most) throw new Error(`More than ${most} items of work.`);
  };
  Clock.prototype.charge = function (items) {
    add(items + 1);
    return charge.call(this, items);
  };
  StringValues.prototype.string = function (path, ordinal) {
    add(1);
    return string.call(this, path, ordinal);
  };
  StringValues.prototype.plainNumber = function (path, ordinal) {
    add(1);
    return plainNumber.call(this, path, ordinal);
  };
  try {
    run();
    return work;
  } finally {
    Clock.prototype.charge = charge;
    Object.assign(StringValues.prototype, { string, plainNumber });
  }
}
