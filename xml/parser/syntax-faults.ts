/** Rewords the errors of `sax` to give the cause and what to do, and moves each to the place where the defect starts. */
import type { SAXError } from 'sax';
import { BARE_AMPERSAND } from '../dtd/entities.js';
import { abridged } from '../names.js';
import { Fault } from '../place.js';
import { WRAPPER } from './sax-session.js';
import { TagContext } from './tag-context.js';

const MESSAGES: Record<string, string | undefined> = {
  'Invalid character in tag name': 'This character cannot be in an element name. In text, write < as &lt;.',
  'Invalid attribute name': 'Expected an attribute or the end of the tag. Look for a stray or missing quote.',
  'Attribute without value': 'An attribute needs a value, as in name="value".',
  'Unquoted attribute value': 'An attribute value needs straight quotes around it, as in name="value".',
  'No whitespace between attributes': 'Attributes need a space between them. In a value, write a quote as &quot;.',
  'Forward-slash in opening tag not followed by >': 'A "/" in a start tag must be followed by ">".',
  'Invalid characters in closing tag': 'An end tag holds only a name. Expected ">".',
  'Invalid tagname in closing tag': 'An end tag holds only a name. Expected ">".',
  'Invalid tagname in closing tag.': 'Expected an element name after "</".',
  'Malformed comment': 'A comment cannot hold "--". Put a space between the hyphens, or have that done with --repair.',
};

/** `offset` is that of the last character read, and `tagStart` that of the last `<`. `openLine` is where the open element starts. */
export function saxFault(
  error: SAXError,
  text: string,
  offset: number,
  tagStart: number,
  real: (name: string) => string,
  openLine: number | undefined,
): Fault {
  const [cause] = error.message.split('\n');
  const { openTag, closeTag } = error.cause ?? {};
  if (closeTag !== undefined) return mismatchFault(tagStart, real(closeTag), openTag && real(openTag), openLine);
  if (cause === 'Invalid character in entity name') return new Fault(text.lastIndexOf('&', offset - 1), BARE_AMPERSAND);
  if (cause === 'Unencoded <') return new Fault(tagStart, 'This < does not start a tag. In text, write it as &lt;.');
  const duplicate = /^Duplicate attribute: (.*)/.exec(cause)?.[1];
  if (duplicate) {
    const start = text.lastIndexOf(duplicate, text.lastIndexOf(text[offset], offset - 1));
    return new Fault(start, `The attribute "${abridged(real(duplicate))}" is given twice. Remove one.`);
  }
  return new Fault(offset, MESSAGES[cause] ?? `${cause}.`);
}

export function mismatchFault(offset: number, closed: string, open?: string, openLine?: number): Fault {
  const start = openLine === undefined ? '' : `, which starts on line ${openLine}`;
  const problem =
    open === undefined || open === WRAPPER
      ? 'has no start tag. Remove it, or add one.'
      : `does not match the open element${start}. Close <${abridged(open)}> first, or remove this tag.`;
  return new Fault(offset, `The end tag </${abridged(closed)}> ${problem}`);
}

/** `sax` reads past a `<` in an attribute value. This finds one in the tag at `tagStart`. */
export function lessThanInValue(text: string, tagStart: number): Fault | undefined {
  if (tagStart < 0 || '!?/'.includes(text[tagStart + 1])) return undefined;
  const next = text.indexOf('<', tagStart + 1);
  const context = new TagContext();
  context.resumeAt(tagStart);
  if (next < 0 || context.at(text, next) !== 'value') return undefined;
  return new Fault(next, 'An attribute value cannot hold <. Write it as &lt;, or look for a missing quote before it.');
}

export function unclosedFault(text: string, start: number): Fault {
  const sections: Record<string, string> = {
    '-': 'comment is never closed with "-->"',
    '[': 'CDATA section is never closed with "]]>"',
  };
  const what = text[start + 1] === '?' ? 'instruction is never closed with "?>"' : sections[text[start + 2]];
  return new Fault(
    start,
    `This ${what}, so it takes in all the rest. Close it. Use --repair only if the input was cut off in it.`,
  );
}

/** `open` is the innermost element that is not closed. */
export function truncationFault(length: number, open: string | undefined): Fault {
  const where = open === undefined ? 'in the middle of markup' : `before the end tag of <${abridged(open)}>`;
  return new Fault(length, `The input ends ${where}. If it was cut off, load what there is with --repair.`);
}
