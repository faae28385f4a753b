/** The choices of how elements become JSON. Stored and constructed nodes both come here, so they follow one rule. */
import type { Snapshot } from '../../store/read/snapshot.js';
import { withoutPauses } from '../../vectors/task.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/node-kind.js';
import type { XNode } from '../../xquery/model/node.js';
import { newTally, type Tally } from '../tally.js';
import { innerMarkup, isNil, isNilName } from '../values/node-values.js';
import { PathValues } from '../values/path-values.js';
import { STRING_TYPE, typedJson, type ValueType } from '../values/value-type.js';

export interface JsonOptions {
  /** Numbers and booleans where all values of a path are such, and null for `xsi:nil`. */
  readonly types?: boolean;
  /** An element on a path with mixed content is one string: its text, or its inner markup. */
  readonly mixed?: 'text' | 'xml';
}

/** What holds for all elements of a path, or of a constructed node's shape. */
export interface ElementFacts {
  readonly isMixed: boolean;
  /** They have no child elements, and no attribute but `xsi:nil`. */
  readonly isScalar: boolean;
  readonly mayBeNil: boolean;
  readonly type: ValueType;
}

export class JsonStyle {
  readonly types: boolean;
  readonly mixed: JsonOptions['mixed'];

  constructor(
    { types = false, mixed }: JsonOptions = {},
    readonly tally: Tally = newTally(),
  ) {
    this.types = types;
    this.mixed = mixed;
  }

  get isPlain(): boolean {
    return !this.types && this.mixed === undefined;
  }

  /** The element's whole JSON, or null if it is printed in the usual way. */
  whole(element: XNode, { isMixed, isScalar, mayBeNil, type }: ElementFacts): string | null {
    if (this.types && mayBeNil && isNil(element) && element.attributes().length === 1) {
      if (element.stringValue() === '' && (isScalar || element.firstChild() === null)) return 'null';
    }
    if (this.mixed !== undefined && isMixed) {
      if (element.attributes().length > 0) this.tally.bared++;
      return JSON.stringify(this.mixed === 'xml' ? innerMarkup(element) : element.stringValue());
    }
    return this.types && isScalar ? typedJson(element.stringValue(), type) : null;
  }

  /** For the nodes of a stored path. It reads their values only as far as the options need. */
  factsOf(snapshot: Snapshot, path: number): ElementFacts {
    const { summary } = snapshot;
    const values = new PathValues(snapshot);
    let [isScalar, mayBeNil] = [true, false];
    for (let child = path + 1; child < summary.end[path]; child = summary.end[child]) {
      if (summary.kind[child] === ATTRIBUTE && isNilName(summary.nameOf(child))) mayBeNil = true;
      else if (summary.kind[child] === ATTRIBUTE || summary.kind[child] === ELEMENT) isScalar = false;
    }
    const isMixed = this.mixed !== undefined && summary.kind[path] === ELEMENT && values.content(path) === 'mixed';
    return { isMixed, isScalar, mayBeNil, type: this.types ? withoutPauses(values.type(path)) : STRING_TYPE };
  }
}
