/** A document's label: the attributes that its DTD types as ID, IDREF or IDREFS, as lines of "element attribute type". */
import type { IdAttribute } from '../../xml/report.js';

export type { IdAttribute };

export function encodeIdAttributes(declared: readonly IdAttribute[]): string {
  return declared.map(({ element, attribute, type }) => `${element} ${attribute} ${type}`).join('\n');
}

export function decodeIdAttributes(label: string): IdAttribute[] {
  if (label === '') return [];
  return label.split('\n').map((line) => {
    const [element, attribute, type] = line.split(' ');
    return { element, attribute, type: type as IdAttribute['type'] };
  });
}
