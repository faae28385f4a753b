/**
 * All text of a store as one string, in document order. With the plane, the value of an element is a slice of it. In a
 * store of many small paths, that saves a cursor and a block for nearly every value.
 */
import type { Summary } from '../../summary/summary.js';
import { TEXT } from '../../xml/node-kind.js';

import type { Plane } from './plane.js';

/** Reads the values of one path. A `PathCursor` is one. */
interface ValueCursor {
  readonly count: number;
  string(ordinal: number): string;
}

export class PlaneText {
  private constructor(
    private readonly text: string,
    /** By `pre`, the length of the text before that position. */
    private readonly offsets: Int32Array,
    private readonly ends: Int32Array,
  ) {}

  /** Null if the text is longer than `most`. */
  static read(summary: Summary, plane: Plane, most: number, cursorOf: (path: number) => ValueCursor): PlaneText | null {
    const values = new Array<string>(plane.end.length).fill('');
    let length = 0;
    for (const path of summary.pathsMatching({ kind: TEXT, uri: null, local: null })) {
      const cursor = cursorOf(path);
      for (let ordinal = 0; ordinal < cursor.count; ordinal++) {
        length += (values[plane.pre(path, ordinal)] = cursor.string(ordinal)).length;
        if (length > most) return null;
      }
    }
    const offsets = new Int32Array(values.length + 1);
    for (let pre = 0; pre < values.length; pre++) offsets[pre + 1] = offsets[pre] + values[pre].length;
    return new PlaneText(values.join(''), offsets, plane.end);
  }

  /** The string value of a document, an element or a text node. */
  string(pre: number): string {
    return this.text.slice(this.offsets[pre], this.offsets[this.ends[pre]]);
  }

  /** The length of that, in UTF-16 units. */
  length(pre: number): number {
    return this.offsets[this.ends[pre]] - this.offsets[pre];
  }
}
