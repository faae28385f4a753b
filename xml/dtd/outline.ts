/**
 * Finds where the parts of a prolog lie, without checking them. Only ASCII delimiters matter, so the answers are the
 * same for decoded text and for UTF-8 viewed as Latin-1, and they do not change when more input is appended.
 */
import { startsDeclaration } from './xml-declaration.js';

export interface Span {
  readonly start: number;
  /** -1 if the text ends first. */
  readonly end: number;
}

export interface PrologOutline {
  readonly declaration?: Span;
  readonly doctype?: Span;
  /** Text between the other parts, which repair drops. */
  readonly strayText: readonly Span[];
  /** Where something starts that is no part of a prolog, or -1 if the text ends first. */
  readonly end: number;
}

const NOT_SPACE = /[^ \t\r\n]/g;
const DOCTYPE_TOKEN = /<!--|<\?|<![A-Z]*|[ \t\r\n]["']|[[\]>]/g;

/**
 * Any other `<` starts no markup, and is a part of stray text. That includes the `<http://…>` and `<me@…>` of headers,
 * which are told apart well within the context that a reader waits for after the end of a prolog.
 */
const MARKUP = /<(?![\0- <=>0-9-]|[\w.+:-]{1,64}(?::\/\/|@))/g;

/** Without `repair`, text or a second DOCTYPE ends the prolog. */
export function outlineProlog(text: string, repair = false): PrologOutline {
  let declaration: Span | undefined;
  let doctype: Span | undefined;
  let afterMarkup = false;
  const strayText: Span[] = [];
  for (let at = 0; at >= 0;) {
    NOT_SPACE.lastIndex = at;
    if (!NOT_SPACE.test(text)) break;
    const start = NOT_SPACE.lastIndex - 1;
    const atFirst = !afterMarkup;
    afterMarkup ||= text[start] === '<';
    if ((repair || !doctype) && text.startsWith('<!DOCTYPE', start)) {
      at = doctypeEnd(text, start);
      doctype ??= { start, end: at };
    } else if (text.startsWith('<!--', start) || text.startsWith('<?', start)) {
      at = opaqueEnd(text, start);
      if (atFirst && startsDeclaration(text, start)) declaration = { start, end: at };
    } else if (repair && text[start] !== '<') {
      MARKUP.lastIndex = start;
      at = MARKUP.exec(text)?.index ?? -1;
      if (at >= 0) strayText.push({ start, end: at });
    } else return { declaration, doctype, strayText, end: start };
  }
  return { declaration, doctype, strayText, end: -1 };
}

/** The end of the comment, CDATA section or processing instruction at `start`, or -1. */
export function opaqueEnd(text: string, start: number): number {
  if (text[start + 1] === '?') return after(text, '?>', start + 2);
  return text[start + 2] === '[' ? after(text, ']]>', start + 3) : after(text, '-->', start + 4);
}

function after(text: string, mark: string, from: number): number {
  const at = text.indexOf(mark, from);
  return at < 0 ? -1 : at + mark.length;
}

/** The end of the DOCTYPE at `start`, or -1. It is found in most malformed DTDs too, which repair relies on. */
export function doctypeEnd(text: string, start: number): number {
  let inSubset = false;
  let markupInLiterals = true;
  for (let at = start + 2; at >= 0;) {
    DOCTYPE_TOKEN.lastIndex = at;
    const token = DOCTYPE_TOKEN.exec(text)?.[0];
    if (!token) break;
    at = DOCTYPE_TOKEN.lastIndex;
    if (token === '<!--' || token === '<?') at = opaqueEnd(text, at - token.length);
    else if (token[0] === '<') markupInLiterals = token === '<!ENTITY' || token === '<!NOTATION';
    else if (token === '[') inSubset = true;
    else if (token === '>') {
      if (!inSubset) return at;
    } else if (token === ']') {
      NOT_SPACE.lastIndex = at;
      if (NOT_SPACE.exec(text)?.[0] === '>') return NOT_SPACE.lastIndex;
    } else {
      // Elsewhere a literal cannot hold a `<`, so one that seems to was opened by a stray quote.
      const end = after(text, token[1], at);
      if (markupInLiterals || !text.slice(at, end < 0 ? undefined : end).includes('<')) at = end;
    }
  }
  return -1;
}
