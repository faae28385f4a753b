/** The characters that would steer a terminal or reorder its text, and how they are shown instead. */

/** C0, DEL, C1 and the bidirectional controls, but no tab or line end. Ranges, since `\p` would slow the start. */
// eslint-disable-next-line no-control-regex
const CONTROLS = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]|\r(?!\n)/g;

export function asJsonEscape(control: string): string {
  return `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function asCharacterReference(control: string): string {
  return `&#x${control.charCodeAt(0).toString(16).toUpperCase()};`;
}

export function escapeControls(text: string, escape: (control: string) => string = asJsonEscape): string {
  return text.replace(CONTROLS, escape);
}
