/**
 * Checks a pattern against the grammar of XML Schema, with the additions of Functions and Operators 3.1 (section
 * 5.6.1), and writes it in JavaScript's. The two look alike, but differ in `.`, `\w`, `\d`, `\s`, anchors and classes.
 */
import { literal, MULTI_CHARACTER_ESCAPES, propertySet, withCaseVariants } from './character-sets.js';

const MAX_DEPTH = 500;

const CONTROL_ESCAPES: Readonly<Record<string, number | undefined>> = { n: 10, r: 13, t: 9 };
const METACHARACTERS = '\\|.?*+(){}-[]^$';

export interface Translation {
  readonly regExp: RegExp;
  /** For the whole pattern and then each capturing group: the numbers of the groups directly in it. */
  readonly subgroups: readonly (readonly number[])[];
}

/** Throws a `SyntaxError` for a bad pattern. */
export function translateRegex(pattern: string, flags: string): Translation {
  if (flags.includes('q')) {
    const source = Array.from(pattern, (character) => literal(codeOf(character))).join('');
    return { regExp: new RegExp(source, flags.includes('i') ? 'giu' : 'gu'), subgroups: [[]] };
  }
  return new Translator(pattern, flags).translate();
}

const codeOf = (character: string): number => character.codePointAt(0) as number;

function fail(reason: string): never {
  throw new SyntaxError(reason);
}

/** The `x` flag: whitespace counts only inside a class. */
function withoutWhitespace(characters: readonly string[]): string[] {
  let depth = 0;
  let escaped = false;
  return characters.filter((character) => {
    if (depth === 0 && ' \t\n\r'.includes(character)) return false;
    if (!escaped && character === '[') depth++;
    if (!escaped && character === ']') depth--;
    escaped = !escaped && character === '\\';
    return true;
  });
}

class Translator {
  readonly #characters: string[];
  readonly #flags: string;
  /** JavaScript's `i` would make `\p{Lu}` match lower case too. Such patterns list the cases of each character instead. */
  readonly #listsCases: boolean;
  readonly #closedGroups = new Set<number>();
  #index = 0;
  #groups = 0;
  readonly #subgroups: number[][] = [[]];
  #openGroup = 0;
  #nestsClasses = false;

  constructor(pattern: string, flags: string) {
    this.#characters = flags.includes('x') ? withoutWhitespace([...pattern]) : [...pattern];
    this.#flags = flags;
    this.#listsCases = flags.includes('i') && /\\[pP]\{(?:L[ult]|Is)/.test(this.#characters.join(''));
  }

  translate(): Translation {
    const source = this.#branches(0);
    if (this.#peek() !== '') fail('a ")" closes no group');
    const ignoreCase = this.#flags.includes('i') && !this.#listsCases ? 'i' : '';
    return {
      regExp: new RegExp(source, `g${ignoreCase}${this.#nestsClasses ? 'v' : 'u'}`),
      subgroups: this.#subgroups,
    };
  }

  #branches(depth: number): string {
    if (depth > MAX_DEPTH) fail(`groups may be nested ${MAX_DEPTH} deep`);
    let source = '';
    while (this.#peek() !== '' && this.#peek() !== ')') {
      source += this.#accept('|') ? '|' : this.#atom(depth) + this.#quantifier();
    }
    return source;
  }

  #atom(depth: number): string {
    const character = this.#next();
    const multiline = this.#flags.includes('m');
    switch (character) {
      case '(':
        return this.#group(depth);
      case '[':
        return this.#characterClass(depth);
      case '.':
        return this.#flags.includes('s') ? '[\\s\\S]' : '[^\\n\\r]';
      case '^':
        return multiline ? '(?:^|(?<=\\n)(?!$))' : '(?:^)';
      case '$':
        return multiline ? '(?:(?=\\n)|(?<!\\n)$)' : '(?:$)';
      case '\\': {
        if (/[1-9]/.test(this.#peek())) return this.#backReference();
        const escape = this.#escape();
        return typeof escape === 'number' ? literal(escape) : `[${escape}]`;
      }
      default:
        if ('?*+{}]'.includes(character))
          fail(`"${character}" is out of place; write "\\${character}" for the character`);
        return this.#listsCases ? `[${withCaseVariants(literal(codeOf(character)))}]` : literal(codeOf(character));
    }
  }

  #group(depth: number): string {
    const captures = !this.#accept('?');
    if (!captures && !this.#accept(':')) fail('of the groups that begin with "(?", XQuery has only "(?:"');
    const number = captures ? ++this.#groups : 0;
    const outer = this.#openGroup;
    if (captures) {
      this.#subgroups[outer].push(number);
      this.#subgroups.push([]);
      this.#openGroup = number;
    }
    const body = this.#branches(depth + 1);
    this.#openGroup = outer;
    if (!this.#accept(')')) fail('a "(" is not closed');
    this.#closedGroups.add(number);
    return `(${captures ? '' : '?:'}${body})`;
  }

  #backReference(): string {
    let number = Number(this.#next());
    while (/\d/.test(this.#peek()) && number * 10 + Number(this.#peek()) <= this.#groups) {
      number = number * 10 + Number(this.#next());
    }
    if (!this.#closedGroups.has(number)) fail(`\\${number} refers to no group that is closed before it`);
    return `(?:\\${number})`;
  }

  #quantifier(): string {
    if (!/[?*+{]/.test(this.#peek())) return '';
    let source = this.#next();
    if (source === '{') {
      const bounds = this.#until('}');
      const [, min, max] = /^(\d+)(?:,(\d*))?$/.exec(bounds) ?? fail('a quantifier is written {n}, {n,} or {n,m}');
      if (max && Number(max) < Number(min)) fail(`the quantifier {${bounds}} runs backwards`);
      source = `{${bounds}}`;
    }
    return this.#accept('?') ? `${source}?` : source;
  }

  /** After the opening bracket. */
  #characterClass(depth: number): string {
    if (depth > MAX_DEPTH) fail(`classes may be nested ${MAX_DEPTH} deep`);
    const open = this.#accept('^') ? '[^' : '[';
    let members = this.#classMember();
    while (!this.#accept(']')) {
      if (this.#peek() === '-' && this.#peek(1) === '[') {
        this.#index += 2;
        const subtracted = this.#characterClass(depth + 1);
        if (!this.#accept(']')) fail('a subtraction must end its class');
        return `(?:(?!${subtracted})${open}${members}])`;
      }
      members += this.#classMember();
    }
    return `${open}${members}]`;
  }

  #classMember(): string {
    const first = this.#classCharacter();
    if (typeof first === 'string') return first;
    let members = literal(first);
    if (
      this.#peek() === '-' &&
      this.#peek(1) !== ']' &&
      this.#peek(1) !== '[' &&
      this.#peek(1) + this.#peek(2) !== '-['
    ) {
      this.#index++;
      const last = this.#classCharacter();
      if (typeof last === 'string' || last < first) fail('a range must run from one character up to another');
      members += `-${literal(last)}`;
    }
    return this.#listsCases ? withCaseVariants(members) : members;
  }

  #classCharacter(): number | string {
    const character = this.#next();
    if (character === '[' || character === ']')
      fail(`"${character}" is out of place; write "\\${character}" for the character`);
    return character === '\\' ? this.#escape() : codeOf(character);
  }

  /** After the backslash: one code point, or the members of a set. */
  #escape(): number | string {
    const character = this.#next();
    if (METACHARACTERS.includes(character)) return codeOf(character);
    let result = CONTROL_ESCAPES[character] ?? MULTI_CHARACTER_ESCAPES[character];
    if ((character === 'p' || character === 'P') && this.#accept('{')) {
      const name = this.#until('}');
      result = propertySet(name, character === 'P') ?? fail(`"${name}" is no Unicode category or block`);
    }
    if (typeof result === 'string' && result.startsWith('[')) this.#nestsClasses = true;
    return result ?? fail(`XQuery has no escape "\\${character}"`);
  }

  #until(end: string): string {
    let text = '';
    while (!this.#accept(end)) text += this.#next();
    return text;
  }

  #peek(ahead = 0): string {
    return this.#characters[this.#index + ahead] ?? '';
  }

  #next(): string {
    return this.#characters[this.#index++] ?? fail('it ends in the middle of a class, an escape or a quantifier');
  }

  #accept(character: string): boolean {
    const found = this.#peek() === character;
    if (found) this.#index++;
    return found;
  }
}
