/** Counts the work of a query, so that tests of complexity need no clock. */
import { PathCursor } from '../../../store/read/path-cursor.js';
import { PlaneText } from '../../../store/read/plane-text.js';
import { Clock } from '../../../vectors/clock.js';

/** The items that operators account for, and the values that they read. Fails as soon as that is more than `most`. */
export function countWork(run: () => unknown, most = Infinity): number {
  const { charge } = Clock.prototype;
  const { string, plainNumber } = PathCursor.prototype;
  const { string: stringInPlane } = PlaneText.prototype;
  let work = 0;
  const add = (items: number): void => {
    if ((work += items) > most) throw new Error(`More than ${most} items of work.`);
  };
  Clock.prototype.charge = function (items) {
    add(items + 1);
    return charge.call(this, items);
  };
  const counted = (read) =>
    function (at) {
      add(1);
      return read.call(this, at);
    };
  Object.assign(PathCursor.prototype, { string: counted(string), plainNumber: counted(plainNumber) });
  PlaneText.prototype.string = counted(stringInPlane);
  try {
    run();
    return work;
  } finally {
    Clock.prototype.charge = charge;
    Object.assign(PathCursor.prototype, { string, plainNumber });
    PlaneText.prototype.string = stringInPlane;
  }
}
