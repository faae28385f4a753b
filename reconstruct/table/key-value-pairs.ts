/** Spots a repeating element that holds a key and a value, as the tags of OpenStreetMap do. */
import type { TableLayout } from './layout.js';

const KEY = /^@?(?:\w+:)?(k|key|name|code|tag|property)$/i;
const VALUE = /^@?(?:\w+:)?(v|val|value|content)$/i;

/** The pivot that would give each key a column, such as `tag/@k=@v`. */
export function suggestPivot({ slotted, found }: TableLayout): string | undefined {
  for (const step of new Set(slotted.map(({ levels }) => levels.at(-1)!))) {
    const children = [...step.children.keys()];
    const key = children.find((child) => KEY.test(child));
    const value = children.find((child) => VALUE.test(child)) ?? (found.has(step.label) ? '.' : undefined);
    if (key && value && children.length <= (value === '.' ? 1 : 3)) return `${step.label}/${key}=${value}`;
  }
  return undefined;
}
