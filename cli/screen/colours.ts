/** Makes output harmless, and colours it. It reads tokens and no grammar, so a fragment or a cut does no harm. */
import { asCharacterReference, escapeControls } from '../../basics/controls.js';
import type { Syntax } from '../terminal/display.js';

/** Takes the pieces of one output in order. */
export type Painter = (text: string) => string;

const [FAINT, GREEN, YELLOW, BLUE, MAGENTA, CYAN] = [2, 32, 33, 34, 35, 36];

/** A token's colour, and the state that it leads to. What no rule matches is left as it is. */
type Rule = readonly [pattern: string, colour: number, next?: string];
type Grammar = Readonly<Record<string, readonly Rule[]>>;

const until = (end: string, colour: number, next = 'start'): Rule[] => [
  [`[^]*?${end}`, colour, next],
  ['[^]+', colour],
];

const XML: Grammar = {
  start: [
    ['<!--', FAINT, 'comment'],
    [String.raw`<!\[CDATA\[`, GREEN, 'cdata'],
    [String.raw`<\?`, FAINT, 'instruction'],
    [String.raw`<\/?[^\s<>/=]+`, BLUE, 'tag'],
    [String.raw`&#?\w+;`, MAGENTA],
    // An attribute that is an item of its own.
    [String.raw`^[^\s<>="]+=(?="[^"<\n]*"$)`, CYAN, 'item'],
  ],
  tag: [
    [String.raw`\/?>`, BLUE, 'start'],
    ['"', GREEN, 'value'],
    [String.raw`[^\s<>/="]+=?`, CYAN],
  ],
  value: until('"', GREEN, 'tag'),
  item: [['"[^"]*"', GREEN, 'start']],
  comment: until('-->', FAINT),
  cdata: until(String.raw`\]\]>`, GREEN),
  instruction: until('>', FAINT),
};

const STRING_CONTENT = String.raw`[^"\\]*(?:\\.[^"\\]*)*`;
const JSON_TEXT: Grammar = {
  start: [
    [`"${STRING_CONTENT}"(?=:)`, CYAN],
    ['"', GREEN, 'string'],
    [String.raw`-?\d[\d.eE+-]*|true|false`, YELLOW],
    ['null', FAINT],
  ],
  string: [
    [`${STRING_CONTENT}"`, GREEN, 'start'],
    ['[^]+', GREEN],
  ],
};

const BOX: Grammar = { start: [['[─│┌┬┐├┼┤└┴┘]+|↵|…', FAINT]] };

const GRAMMARS: Partial<Record<Syntax, Grammar>> = { xml: XML, json: JSON_TEXT, box: BOX };

// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /(\x1b\[\d\d?m)/;

export function painterFor(syntax: Syntax, coloured: boolean): Painter {
  if (syntax === 'painted') {
    return (text) =>
      text
        .split(COLOUR_CODE)
        .map((part, at) => (at % 2 === 1 ? part : escapeControls(part)))
        .join('');
  }
  const escape = syntax === 'xml' ? asCharacterReference : undefined;
  const grammar = GRAMMARS[syntax];
  const colour = coloured && grammar ? colourer(grammar) : (text: string): string => text;
  return (text) => colour(escapeControls(text, escape));
}

function colourer(grammar: Grammar): Painter {
  const anyOf = (rules: readonly Rule[]): RegExp =>
    new RegExp(rules.map(([pattern]) => `(${pattern})`).join('|'), 'gm');
  const patterns = new Map(Object.entries(grammar).map(([name, rules]) => [name, anyOf(rules)]));
  let state = 'start';
  return (text) => {
    let painted = '';
    for (let offset = 0; ;) {
      const pattern = patterns.get(state)!;
      pattern.lastIndex = offset;
      const match = pattern.exec(text);
      if (!match) return (painted + text.slice(offset)).replaceAll(`\x1b[0m\x1b[${GREEN}m`, `\x1b[0;${GREEN}m`);
      const [, colour, next = state] = grammar[state][match.indexOf(match[0], 1) - 1];
      // A pager draws each line by itself, so no colour runs past the end of one.
      painted += text.slice(offset, match.index) + match[0].replace(/[^\n]+/g, `\x1b[${colour}m$&\x1b[0m`);
      offset = pattern.lastIndex;
      state = next;
    }
  };
}
