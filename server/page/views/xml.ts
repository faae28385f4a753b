/**
 * Printed XML, coloured, indented and foldable. The text may end anywhere. As with the command's `--indent`, only an
 * element that holds nothing but markup and line breaks is spread over lines, so no text is changed.
 */
import { button, element, fragment } from '../dom.js';

const TOKEN = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|<(?:"[^"]*"?|[^">])*>?|[^<]+/g;
/** Deeper elements stay on one line. */
const MOST_LEVELS = 60;
/** An element that is not spread can still be folded if it has this many characters. */
const LONG_ELEMENT = 200;

/** A tag, a text, a comment or an instruction, or a whole element. */
interface Part {
  readonly start: string;
  /** Only for an element with content. */
  readonly children?: Part[];
  /** Undefined if the text ends before the end tag. */
  end?: string;
  /** Where the part starts and ends in the text. */
  readonly from: number;
  to: number;
}

export function renderXml(xml: string): HTMLElement {
  const lines = parse(xml).map((part) => renderPart(xml, part, 0));
  return element('pre', 'xml', fragment(lines));
}

/** Folds the outermost elements, or unfolds all. */
export function foldAll(within: HTMLElement, folded: boolean): void {
  const outermost = '.xml > .node > .line > .fold';
  for (const fold of within.querySelectorAll<HTMLElement>(folded ? outermost : '.fold')) setFolded(fold, folded);
}

function setFolded(fold: HTMLElement, folded: boolean): void {
  fold.ariaExpanded = String(!folded);
  fold.closest('.node')!.classList.toggle('folded', folded);
}

function parse(xml: string): Part[] {
  const open: Part[] = [{ start: '', children: [], from: 0, to: xml.length }];
  for (const { 0: token, index: from } of xml.matchAll(TOKEN)) {
    const to = from + token.length;
    if (token.startsWith('</') && open.length > 1) {
      Object.assign(open.pop()!, { end: token, to });
      continue;
    }
    const opens = /^<[^!?/]/.test(token) && !token.endsWith('/>');
    const part = opens ? { start: token, children: [], from, to: xml.length } : { start: token, from, to };
    open.at(-1)!.children!.push(part);
    if (opens) open.push(part);
  }
  return open[0].children!;
}

function isIndentation({ start }: Part): boolean {
  return start.includes('\n') && /^[ \t\n]+$/.test(start);
}

function isSpread({ start, children = [] }: Part): boolean {
  const isMarkup = (child: Part): boolean => child.start.startsWith('<');
  const onlyMarkup = children.some(isMarkup) && children.every((child) => isMarkup(child) || isIndentation(child));
  return onlyMarkup && !start.includes(' xml:space="preserve"');
}

function renderPart(xml: string, part: Part, level: number): Node | string {
  if (isIndentation(part)) return '';
  const { start, children, end = '', from, to } = part;
  const spread = level < MOST_LEVELS && isSpread(part);
  if (!children || (!spread && to - from < LONG_ELEMENT)) return line(level, colour(xml.slice(from, to)));

  const fold = button('fold', '', () => setFolded(fold, fold.ariaExpanded === 'true'));
  fold.ariaLabel = `Content of ${/[^<\s>]+/.exec(start)?.[0]}`;
  fold.ariaExpanded = 'true';
  const closed = element('span', 'closed');
  closed.dataset.end = end;
  closed.onclick = () => setFolded(fold, false);
  const head = line(level, fragment([fold, colour(start), closed]));
  if (!spread) {
    head.append(element('span', 'content', colour(xml.slice(from + start.length, to))));
    return element('span', 'node', head);
  }
  const below = fragment(children.map((child) => renderPart(xml, child, level + 1)));
  return element('span', 'node', head, element('span', 'content', below, end && line(level, colour(end))));
}

/** The indentation is text, so that it is copied. The style makes a wrapped line hang under its start. */
function line(level: number, content: Node): HTMLElement {
  const made = element('span', 'line', '  '.repeat(level), content);
  made.style.setProperty('--level', String(level));
  return made;
}

function colour(xml: string): Node {
  const show = xml.includes(' xml:space="preserve"') ? String : markBreaks;
  return fragment(
    Array.from(xml.matchAll(TOKEN), ([token]) => (token.startsWith('<') ? colourTag(token) : show(token))),
  );
}

/** Prose that was indented in its file is ragged at any other width, so the style can let it flow. */
function markBreaks(text: string): Node {
  return fragment(text.split(/(\n[ \t]+)/).map((part, place) => (place % 2 ? element('span', 'break', part) : part)));
}

function colourTag(tag: string): Node {
  if (tag.startsWith('<!') || tag.startsWith('<?')) return element('span', 'syntax-comment', tag);
  // Splitting with two captures leaves each attribute's name and value at the second and third of three places.
  const parts = tag.split(/(?<=\s)([^\s="]+=)("[^"]*"?)/).map((text, place) => {
    if (place % 3 === 0) return text;
    return element('span', place % 3 === 1 ? 'syntax-attribute' : 'syntax-string', text);
  });
  return element('span', 'syntax-name', fragment(parts));
}
