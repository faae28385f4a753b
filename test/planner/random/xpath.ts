/** Random expressions of XPath 1.0, built by type. */
import type { Dice } from './dice.js';
import { mayFail, mayFailToCompare } from '../risks.js';

/**
 * `xpath1` is the whole language. `portable` keeps clear of the places where libxml2 departs from the spec, and `libxml2`
 * makes the same choices as `portable` but spells one of them differently. `xquery` avoids most type errors, and marks
 * the others as `risks.ts` describes.
 */
export type Dialect = 'xpath1' | 'portable' | 'libxml2' | 'xquery';
export type ValueType = 'nodes' | 'number' | 'string' | 'boolean';

/** Flags for what a node set may hold. Documents count as elements, and leaves are text, comments and instructions. */
const [ELEMENTS, LEAVES, ATTRIBUTES, NAMESPACE_NODES] = [1, 2, 4, 8];
const CONTENT = ELEMENTS | LEAVES;

interface Path {
  readonly text: string;
  readonly holds: number;
}

const AXES = [
  ...['child', 'descendant', 'descendant-or-self', 'parent', 'ancestor', 'ancestor-or-self', 'self', 'attribute'],
  ...['following', 'following-sibling', 'preceding', 'preceding-sibling'],
];
const TESTS = ['a', 'a', 'b', 'b', 'c', '*', '*', '*', 'node()', 'node()', 'text()'];
const RARE_TESTS = [
  'p:a',
  'p:*',
  'q:*',
  'r',
  'none',
  'comment()',
  'processing-instruction()',
  "processing-instruction('t')",
];
const ATTRIBUTE_TESTS = ['k', 'k', 'k', 'v', 'v', '*', '*', 'node()', 'p:k', 'id', 'xml:lang', 'text()'];
const COMPARISONS = ['=', '=', '=', '!=', '!=', '<', '<=', '>', '>='];
const STRINGS = ["''", "'x'", "'y'", "'xy'", "'1'", "'2'", "' '", "'12'", "'1x'", "'é'", "'NaN'", "'-1'", "'a'"];
const NUMERALS = ['0', '1', '1', '2', '2', '3', '-1', '1.5', '-2.5', '10'];

export class XPathGenerator {
  /** What the context node may be. */
  #context = ELEMENTS;
  #inPredicate = false;
  readonly #portable: boolean;
  readonly #xquery: boolean;

  /** The `variables` are references to node sets that paths may start from. */
  constructor(
    private readonly dice: Dice,
    private readonly dialect: Dialect,
    private readonly variables: readonly string[] = [],
  ) {
    this.#portable = dialect === 'portable' || dialect === 'libxml2';
    this.#xquery = dialect === 'xquery';
  }

  expression(type: ValueType, depth: number): string {
    return type === 'nodes' ? this.#listable(this.#nodes(depth)).text : this[type](depth);
  }

  /** The order of namespace nodes is left open, so a portable expression only counts or compares them. */
  #listable(path: Path): Path {
    return path.holds & NAMESPACE_NODES && this.#portable ? { text: `(${path.text})/..`, holds: ELEMENTS } : path;
  }

  /** For a set whose order matters. libxml2 sorts a leaf before the descendants of its preceding sibling. */
  #sortable(path: Path): Path {
    const { text, holds } = this.#listable(path);
    if (!this.#portable || !(holds & LEAVES) || holds === LEAVES) return { text, holds };
    return this.dice.oneIn(2)
      ? { text: `(${text})[self::*]`, holds: ELEMENTS }
      : { text: `(${text})[self::text()]`, holds: LEAVES };
  }

  #ordered(depth: number): string {
    return this.#sortable(this.#nodes(depth)).text;
  }

  #first(depth: number): string {
    return this.#xquery ? `(${this.#ordered(depth)})[1]` : this.#ordered(depth);
  }

  #nodes(depth: number): Path {
    const { dice } = this;
    if (depth <= 0 || !dice.oneIn(4)) return this.#path(this.#start(), depth);
    const left = this.#nodes(depth - 1);
    const right = dice.oneIn(2) ? this.#nodes(depth - 1) : null;
    const holds = left.holds | (right?.holds ?? 0);
    const operator = this.#xquery ? dice.pick(['|', '|', 'intersect', 'except']) : '|';
    const whole = `(${left.text}${right ? ` ${operator} ${right.text}` : ''})`;
    let filtered = { text: whole, holds };
    if (!right || dice.oneIn(2)) {
      const sortable = this.#sortable(filtered);
      filtered = { text: `(${sortable.text})${this.#predicates(sortable.holds, depth, 1)}`, holds: sortable.holds };
    }
    return dice.oneIn(2) ? filtered : this.#path(filtered, depth - 1);
  }

  #start(): Path {
    const { dice } = this;
    if (this.variables.length > 0 && dice.oneIn(4))
      return { text: dice.pick(this.variables), holds: ELEMENTS | ATTRIBUTES };
    if (!this.#xquery && dice.oneIn(25))
      return { text: `id(${dice.pick(["'i1'", "'i3 i1  i9'", '//@v', '//text()'])})`, holds: ELEMENTS };
    if (this.#inPredicate && !dice.oneIn(6)) return { text: '', holds: this.#context };
    const text = dice.pick([
      '//a',
      '//a',
      '//b',
      '//*',
      '//*',
      '/*',
      '/*/a',
      '//node()',
      '//text()',
      '//@*',
      '//@k',
      '(/)',
    ]);
    return {
      text,
      holds: text.includes('@') ? ATTRIBUTES : text === '//node()' ? CONTENT : text === '//text()' ? LEAVES : ELEMENTS,
    };
  }

  #path(start: Path, depth: number): Path {
    const steps = this.dice.pick(start.text === '' ? [1, 1, 1, 2, 2, 3] : [0, 1, 1, 1, 2, 3]);
    let path = start;
    for (let i = 0; i < steps; i++) path = this.#step(path, depth);
    return path;
  }

  #step({ text, holds: before }: Path, depth: number): Path {
    const { dice } = this;
    const slash = dice.oneIn(7) ? `${text || '.'}//` : text && `${text}/`;
    const from = slash.endsWith('//') ? before | CONTENT : before;
    if (dice.oneIn(9))
      return dice.oneIn(2) ? { text: `${slash}..`, holds: ELEMENTS } : { text: `${slash}.`, holds: from };
    if (!this.#xquery && dice.oneIn(25)) {
      const test = dice.pick(['*', '*', 'p', 'xml', 'node()']);
      return {
        text: `${slash}namespace::${test}${this.#predicates(NAMESPACE_NODES, depth, 4)}`,
        holds: NAMESPACE_NODES,
      };
    }
    const axis = dice.oneIn(3) ? dice.pick(['child', 'child', 'attribute']) : dice.pick(AXES);
    const test = dice.pick(axis === 'attribute' ? ATTRIBUTE_TESTS : dice.oneIn(10) ? RARE_TESTS : TESTS);
    const holds =
      axis === 'attribute'
        ? ATTRIBUTES
        : test === 'node()'
          ? CONTENT | (axis.endsWith('self') ? from : 0)
          : test.endsWith(')')
            ? LEAVES
            : ELEMENTS;
    if (axis === 'following' && from & ~CONTENT && this.#portable) {
      // libxml2 leaves out the content of the element that owns the attribute or namespace node.
      const [following, owned] = [
        `${slash}following::${test}`,
        `${slash}self::node()[count(.|../node())>count(../node())]`,
      ];
      return {
        text: this.dialect === 'libxml2' ? `(${following}|${owned}/../descendant::${test})` : `(${following})`,
        holds,
      };
    }
    const spelling =
      axis === 'child' && !dice.oneIn(8) ? '' : axis === 'attribute' && !dice.oneIn(8) ? '@' : `${axis}::`;
    return { text: slash + spelling + test + this.#predicates(holds, depth, 2), holds };
  }

  #predicates(holds: number, depth: number, rarity: number): string {
    const { dice } = this;
    if (!dice.oneIn(rarity)) return '';
    const outer = [this.#context, this.#inPredicate] as const;
    [this.#context, this.#inPredicate] = [holds, true];
    const unordered = holds & NAMESPACE_NODES && this.#portable;
    const predicates = dice.several(1, dice.oneIn(3) ? 3 : 1, () => {
      if (unordered) return dice.pick(["name() = 'p'", ". = 'urn:p'", '../@k', "local-name() != ''"]);
      if (dice.oneIn(3) || (depth <= 0 && dice.oneIn(2))) return this.#position();
      if (depth <= 0) return dice.pick(['a', 'b', '@k', '*', 'text()', 'not(c)', "@k = '1'", ". != 'x'"]);
      return this.expression(
        dice.pick(['boolean', 'boolean', 'boolean', 'boolean', 'nodes', 'nodes', 'number', 'string']),
        depth - 1,
      );
    });
    [this.#context, this.#inPredicate] = outer;
    return predicates.map((predicate) => `[${predicate}]`).join('');
  }

  #position(): string {
    const { dice } = this;
    const bound = (): string =>
      dice.pick(['1', '1', '2', '2', '3', '0', '1.5', '5', 'last()', 'last()', 'last() - 1', 'last() - -1']);
    const compared = (): string =>
      dice.oneIn(4)
        ? `${bound()} ${dice.pick(COMPARISONS)} position()`
        : `position() ${dice.pick(COMPARISONS)} ${bound()}`;
    return dice.either(bound, bound, bound, compared, compared, () =>
      dice.oneIn(3) ? 'position() mod 2 = 0' : `${compared()} ${dice.pick(['and', 'and', 'or'])} ${compared()}`,
    );
  }

  boolean(depth: number): string {
    const { dice } = this;
    const set = (): string => this.#nodes(depth).text;
    const compared = (left: string, right: string, operators = COMPARISONS): string => {
      const [first, second] = dice.oneIn(4) ? [right, left] : [left, right];
      const operator = dice.pick(operators);
      return this.#xquery ? mayFailToCompare(first, operator, second) : `${first} ${operator} ${second}`;
    };
    const condition = (): string => (dice.oneIn(2) ? set() : `(${this.boolean(depth - 1)})`);
    const simple = [
      () => compared(set(), dice.pick(STRINGS)),
      () => compared(set(), dice.pick(this.#xquery && dice.oneIn(2) ? STRINGS : NUMERALS)),
      () => compared(set(), set()),
      () => compared(`count(${set()})`, dice.pick(['0', '0', '1', '1', '2'])),
      () => `${dice.pick(['not', 'not', 'boolean'])}(${set()})`,
      () => `${dice.pick(['contains', 'contains', 'starts-with'])}(${this.#argument(depth)}, ${dice.pick(STRINGS)})`,
      () =>
        this.#xquery
          ? `${dice.pick(['exists', 'empty'])}(${set()})`
          : compared(set(), dice.pick(['false()', 'true()'])),
    ];
    if (depth <= 0 && !dice.oneIn(5)) return dice.either(...simple);
    return dice.either(
      ...simple,
      () => `${condition()} or ${condition()}`,
      () => `${condition()} or ${condition()}`,
      () => `${condition()} and ${condition()}`,
      () => `not(${condition()})`,
      () => compared(this.number(depth - 1), dice.oneIn(2) && !this.#xquery ? set() : this.number(depth - 1)),
      () =>
        compared(
          this.string(depth - 1),
          dice.oneIn(2) ? set() : this.string(depth - 1),
          this.#portable ? ['=', '!='] : COMPARISONS,
        ),
      () =>
        compared(`(${this.boolean(depth - 1)})`, this.#xquery ? 'false()' : dice.pick(['false()', '1', "''", "'0'"])),
      () => `boolean(${dice.oneIn(2) ? this.number(depth - 1) : this.string(depth - 1)})`,
      () => `contains(${this.#argument(depth - 1)}, ${this.#argument(depth - 1)})`,
      () =>
        this.#inPredicate && !(this.#context & NAMESPACE_NODES)
          ? `lang(${dice.pick(["'en'", "'de'", "'EN-gb'", "'e'"])})`
          : 'true()',
    );
  }

  number(depth: number): string {
    const { dice } = this;
    const operand = (): string =>
      dice.oneIn(3) && !this.#xquery ? `(${this.#ordered(depth - 1)})` : this.number(depth - 1);
    const risky = (number: string): string => (this.#xquery ? mayFail('number', number) : number);
    const arithmetic = (): string => risky(`(${operand()} ${dice.pick(['+', '-', '*', 'div', 'mod'])} ${operand()})`);
    const simple = [
      () => dice.pick(NUMERALS),
      () => `count(${this.#nodes(depth).text})`,
      () => `number(${this.#first(depth)})`,
      () => (this.#inPredicate ? dice.pick(['position()', 'last()', 'number()', 'string-length()']) : '2'),
    ];
    if (depth <= 0) return dice.either(...simple);
    return dice.either(
      ...simple,
      arithmetic,
      arithmetic,
      () => `(-${operand()})`,
      () => `${dice.pick(['floor', 'ceiling', 'round'])}(${operand()})`,
      () => risky(`sum(${this.#ordered(depth - 1)})`),
      () => `string-length(${this.#argument(depth - 1)})`,
      () => `number(${dice.oneIn(2) ? this.boolean(depth - 1) : dice.pick(STRINGS)})`,
      () => (this.#xquery ? "number('NaN')" : dice.pick(['(0 div 0)', '(1 div 0)', '(-1 div 0)'])),
    );
  }

  #argument(depth: number): string {
    const { dice } = this;
    if (this.#inPredicate && dice.oneIn(3)) return dice.pick(['.', '.', '@k', 'string(.)']);
    return dice.oneIn(2) ? this.#first(depth - 1) : this.string(depth - 1);
  }

  string(depth: number): string {
    const { dice } = this;
    const argument = (): string => this.#argument(depth);
    const name = (): string => dice.pick(['name', 'local-name', 'namespace-uri', 'string', 'normalize-space']);
    const simple = [
      () => dice.pick(STRINGS),
      () => `${name()}(${this.#first(depth)})`,
      () => (this.#inPredicate ? `${name()}()` : "'x'"),
    ];
    if (depth <= 0) return dice.either(...simple);
    // libxml2 rounds to 15 digits and writes exponents, so a portable expression formats only short numbers.
    const formatted = (number: string): string => (this.#portable ? `round(${number} * 4) mod 4000 div 4` : number);
    return dice.either(
      ...simple,
      () => `concat(${dice.several(2, 3, argument).join(', ')})`,
      () => `substring(${argument()}, ${dice.several(1, 2, () => this.number(depth - 1)).join(', ')})`,
      () => `substring-${dice.pick(['before', 'after'])}(${argument()}, ${argument()})`,
      () => `translate(${argument()}, ${dice.pick(["'x1'", "'1é1'", "' y'"])}, ${dice.pick(STRINGS)})`,
      () => `string(${dice.oneIn(3) ? this.boolean(depth - 1) : formatted(this.number(depth - 1))})`,
    );
  }
}
