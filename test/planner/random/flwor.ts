/** Random tree patterns and FLWOR expressions, in the spellings that the rewrites look for and in those just beside them. */
import type { Dice } from './dice.js';

const GENERAL = ['=', '=', '=', '=', '<', '<=', '>', '>=', '!='];
const VALUE = ['eq', 'eq', 'eq', 'lt', 'le', 'gt', 'ge', 'ne'];

export const PROLOG = `declare variable $all := //b;
declare function local:below($n as node()*) as node()* { $n/* };
declare function local:peers($n, $k) { for $m in $n/../* where $m/@k = $k return $m };
declare function local:same($n) { collection()//a[@k = $n/@v] };
declare function local:depth($n) as xs:integer { if ($n/*) then 1 + max($n/* ! local:depth(.)) else 0 };
declare function local:wrap($x) { <w>{ $x }</w> };
`;

/** The variables in scope, by what they hold. */
interface Scope {
  /** At most one element. */
  readonly one: readonly string[];
  readonly many: readonly string[];
  /** At most one number. */
  readonly numbers: readonly string[];
}

const NOTHING: Scope = { one: [], many: [], numbers: [] };

export class FlworGenerator {
  #variables = 0;

  constructor(private readonly dice: Dice) {}

  query(): string {
    const depth = 1 + this.dice.below(2);
    const body = this.dice.either(
      () => this.#pattern(NOTHING, depth + 1),
      () => this.#flwor(NOTHING, depth),
      () => this.#flwor(NOTHING, depth),
      () => this.#flwor(NOTHING, depth),
      () => this.#limited(this.#flwor(NOTHING, depth)),
      () => `<o>{ ${this.#flwor(NOTHING, depth)} }</o>`,
    );
    return (/local:|\$all/.test(body) ? PROLOG : '') + body;
  }

  #limited(sequence: string): string {
    return this.dice.pick([
      `(${sequence})[position() <= 3]`,
      `subsequence(${sequence}, 2, 2)`,
      `head(${sequence})`,
      `(${sequence})[last()]`,
      `count(${sequence})`,
    ]);
  }

  #steps(scope: Scope, depth: number): string {
    const { dice } = this;
    const step = (): string => {
      const predicate =
        depth > 0 && dice.oneIn(3)
          ? `[${dice.oneIn(6) ? dice.pick(['1', '2', 'last()']) : this.#predicate(scope, depth - 1)}]`
          : '';
      return dice.pick(['/', '/', '/', '//']) + dice.pick(['a', 'a', 'b', 'b', 'c', '*']) + predicate;
    };
    return dice.several(1, dice.oneIn(3) ? 2 : 1, step).join('') + (dice.oneIn(20) ? '/..' : '');
  }

  #predicate(scope: Scope, depth: number): string {
    const { dice } = this;
    const branch = (): string => `.${this.#steps(scope, depth)}${dice.pick(['', '', '', '/@k', '/text()'])}`;
    return dice.either(
      branch,
      branch,
      () => dice.pick(['@k', '@v', './/@k', 'text()']),
      () => `not(${branch()})`,
      () => `${branch()} ${dice.pick(['and', 'or'])} ${branch()}`,
      () => this.#comparison('.', scope),
      () => this.#comparison('.', scope),
      () => this.#condition(scope, depth, '.'),
    );
  }

  /** Elements. */
  #pattern(scope: Scope, depth: number): string {
    const { dice } = this;
    const variables = [...scope.one, ...scope.one, ...scope.many];
    if (variables.length > 0 && !dice.oneIn(3)) {
      const from = dice.pick(variables);
      if (!dice.oneIn(8)) return from + this.#steps(scope, depth);
      return dice.pick([
        from,
        `${from}[${this.#predicate(scope, 0)}]`,
        `local:below(${from})`,
        `local:same(${from})`,
        `local:peers(${from}, ${from}/@v)`,
      ]);
    }
    const start = dice.pick(['//a', '//a', '//b', '//c', '/*/a', '/*/*', '/*/a/*', "doc('0.xml')//a", '$all']);
    return (
      start +
      dice.either(
        () => '',
        () => '',
        () => this.#steps(scope, depth),
        () => `[${this.#predicate(scope, depth - 1)}]`,
      )
    );
  }

  /** A key of an element. Two keys of one `kind` can be compared, and with `single` each is at most one value. */
  #key(node: string, kind: string, single: boolean): string {
    const { dice } = this;
    const one = dice.pick([`${node}/@k`, `${node}/@k`, `${node}/@v`, `${node}/*[1]/@k`]);
    const raw = single
      ? one
      : dice.pick([
          one,
          one,
          `${node}/*/@k`,
          `${node}//@v`,
          `${node}/@*`,
          `(${node}/@v, ${node}/@k)`,
          `${node}/c/text()`,
        ]);
    const whole = `${raw}[. castable as xs:integer] ! xs:integer(.)`;
    switch (kind) {
      case 'text':
        return dice.pick([raw, raw, raw, raw, `string(${one})`, `data(${raw})`, `${raw} ! normalize-space()`]);
      case 'number':
        return dice.pick([
          `number(${one})`,
          `${raw} ! number()`,
          `count(${node}/*)`,
          whole,
          `${whole} ! (. div 2)`,
          `(${one} * 2)`,
          `${whole} ! xs:float(.)`,
        ]);
      case 'date':
        return `${whole} ! (xs:date('2020-01-15${dice.pick(['', 'Z', '+01:00'])}') + xs:dayTimeDuration('P1D') * .)`;
      default:
        return dice.pick([`exists(${raw})`, `(${one} = '1')`]);
    }
  }

  #kind(): string {
    return this.dice.pick(['text', 'text', 'text', 'text', 'number', 'number', 'number', 'date', 'boolean']);
  }

  #comparison(node: string, scope: Scope): string {
    const { dice } = this;
    const single = dice.oneIn(4);
    const kind = this.#kind();
    const others = scope.one.filter((other) => other !== node);
    const constants = {
      text: ["'1'", "'2'", "('1', '3', 'x')"],
      number: ['1', '2.0', '1.5e0', '(1, 3)'],
      date: ["xs:date('2020-01-17')"],
    }[kind] ?? ['true()'];
    const probe =
      kind === 'number' && scope.numbers.length > 0 && dice.oneIn(2)
        ? dice.pick(scope.numbers)
        : others.length > 0 && !dice.oneIn(5)
          ? this.#key(dice.pick(others), kind, single)
          : dice.pick(single ? constants.filter((each) => !each.startsWith('(')) : constants);
    const key = this.#key(node, kind === 'number' && !single && dice.oneIn(3) ? 'text' : kind, single);
    const operator = dice.pick(single ? VALUE : GENERAL);
    return dice.oneIn(2) ? `${key} ${operator} ${probe}` : `${probe} ${operator} ${key}`;
  }

  #condition(scope: Scope, depth: number, given?: string): string {
    const { dice } = this;
    const node =
      given ?? (scope.one.length === 0 ? '(//a)[1]' : dice.oneIn(3) ? dice.pick(scope.one) : scope.one.at(-1)!);
    const comparison = (): string => this.#comparison(node, scope);
    if (depth < 0) return comparison();
    const inner = (): string => this.#condition(scope, depth - 1, given);
    return dice.either(
      comparison,
      comparison,
      comparison,
      () => `${inner()} and ${inner()}`,
      () => `(${inner()} or ${inner()})`,
      () => `${dice.pick(['exists', 'empty', 'not', ''])}(${node}${this.#steps(scope, depth)})`,
      () => `count(${this.#pattern(scope, depth)}) ${dice.pick(['> 0', '= 0', '> 1', 'ge 1', '!= 0'])}`,
      () =>
        `${node}/@k castable as xs:integer and xs:integer(${node}/@k) ${dice.pick(GENERAL)} ${dice.pick([...scope.numbers, '1'])}`,
      () => `contains(${dice.pick([node, `${node}/@k`, `string(${node})`])}, '${dice.pick(['1', '12', '21', '.5'])}')`,
      () => {
        const variable = this.#variable();
        const test = this.#condition({ ...scope, one: [...scope.one, variable] }, depth - 1);
        return `(${dice.pick(['some', 'some', 'every'])} ${variable} in ${this.#pattern(scope, depth - 1)} satisfies ${test})`;
      },
    );
  }

  #variable(): string {
    return `$v${++this.#variables}`;
  }

  /** With `ofElements`, it gives stored elements. */
  #flwor(outer: Scope, depth: number, ofElements = false): string {
    const { dice } = this;
    let scope = outer;
    const add = (kind: keyof Scope, variable = this.#variable()): string => {
      scope = { ...scope, [kind]: [...scope[kind], variable] };
      return variable;
    };
    const source = (): string =>
      depth > 0 && dice.oneIn(6) ? `(${this.#flwor(scope, depth - 1, true)})` : this.#pattern(scope, depth - 1);
    const ownKey = (): string =>
      this.#key(scope.one.length > 0 ? dice.pick(scope.one) : '(//a)[1]', this.#kind(), true);
    let loops = 0;
    const loop = (): string => {
      const from = source();
      loops++;
      return `for ${add('one')}${dice.oneIn(10) ? ' allowing empty' : ''}${dice.oneIn(6) ? ` at ${add('numbers')}` : ''} in ${from}`;
    };
    const binding = (): string => {
      const value = source();
      return `let ${add('many')} := ${value}`;
    };
    const where = (): string => `where ${this.#condition(scope, depth - 1)}`;
    const orderBy = (): string =>
      `order by ${dice.several(1, 2, () => ownKey() + dice.pick(['', '', ' descending', ' empty greatest', ' descending empty greatest'])).join(', ')}`;
    const groupBy = (): string => {
      const keys = dice.several(1, 2, () => `${this.#variable()} := ${ownKey()}`);
      scope = { ...outer, many: [...scope.many, ...scope.one.slice(outer.one.length)] };
      return `group by ${keys.join(', ')}`;
    };
    const number = (): string => {
      const value = this.#key(scope.one.at(-1) ?? '(//a)[1]', 'number', true);
      return dice.oneIn(2)
        ? `count ${add('numbers')}`
        : dice.oneIn(3)
          ? `for ${add('numbers')} in ${dice.pick(['1 to 2', '(2, 1.5, 1e0)'])}`
          : `let ${add('numbers')} := ${value}`;
    };
    const clauses = [dice.oneIn(6) ? binding() : loop()];
    const another = (): string => (loops < 3 ? loop() : where());
    clauses.push(
      ...dice.several(0, 3, () =>
        dice.either(
          another,
          another,
          another,
          binding,
          where,
          where,
          where,
          orderBy,
          number,
          dice.oneIn(2) ? groupBy : orderBy,
        ),
      ),
    );
    const own = [...scope.one.slice(outer.one.length), ...scope.many.slice(outer.many.length)];
    return `${clauses.join(' ')} return ${ofElements ? dice.pick(own) : this.#result(scope, depth)}`;
  }

  #result(scope: Scope, depth: number): string {
    const { dice } = this;
    const variable = (): string => dice.pick([...scope.one, ...scope.many, ...scope.numbers]);
    const node = dice.pick([...scope.one, ...scope.one, ...scope.many.map((name) => `${name}[1]`)]);
    const elements = (): string => this.#pattern(scope, depth);
    const simple = [
      variable,
      variable,
      elements,
      () => dice.pick(['1', "'s'", `name(${node})`, `string(${node})`, `local:depth(${node})`]),
      () => `${dice.pick(['count', 'count', 'exists'])}(${dice.oneIn(2) ? variable() : elements()})`,
      () =>
        `${dice.pick(['sum', 'min', 'max', 'avg', 'distinct-values'])}(${this.#key(node, dice.pick(['text', 'number']), false)})`,
      () =>
        `(try { xs:integer(${node}/@k) idiv count(${node}/a) } catch err:FOAR0001 { 'zero' } catch * { $err:code })`,
    ];
    if (depth <= 0) return dice.either(...simple);
    const inner = (): string => this.#result(scope, depth - 1);
    return dice.either(
      ...simple,
      () => `(${this.#flwor(scope, depth - 1)})`,
      () => `(${this.#flwor(scope, depth - 1)})`,
      () => this.#limited(this.#flwor(scope, depth - 1)),
      () => `(${inner()}, ${inner()})`,
      () => `(if (${this.#condition(scope, depth - 1)}) then ${inner()} else ${dice.oneIn(2) ? '()' : inner()})`,
      () => this.#element(node, inner),
      () => this.#element(node, inner),
      () => this.#element(node, inner),
    );
  }

  #element(node: string, inner: () => string): string {
    const { dice } = this;
    const [name, declarations] = dice.pick([
      ['e', ''],
      ['e', ''],
      ['p:e', ''],
      ['p:e', ' xmlns:p="urn:other"'],
      ['n:e', ' xmlns:n="urn:p" xmlns:u="urn:u"'],
      ['e', ' xmlns="urn:q"'],
    ]);
    const attributes = dice.pick([
      '',
      '',
      ` x="{ ${node}/@* }&lt;"`,
      ` p:x="1" y="{ count(${node}/*) }{ ${node}/@k }"`,
    ]);
    const copied = dice.pick(['', '', '', '', `{ ${node}/@* }`, `{ attribute z { ${node} } }`]);
    const part = (): string =>
      dice.either(
        () => `{ ${inner()} }`,
        () => `{ ${inner()} }`,
        () => `<f xmlns="">{ ${inner()} }</f>`,
        () =>
          dice.pick([
            't',
            `{ ${node}/text() }`,
            `{ '', data(${node}/@*) }`,
            '<!--c-->',
            `{ root(${node})[*/@k = '3'] }`,
          ]),
      );
    const element = `<${name}${declarations}${attributes}>${copied}${dice.several(0, 3, part).join('')}</${name}>`;
    return dice.pick([
      element,
      element,
      element,
      element,
      `${element}/node()`,
      `local:wrap(${element})`,
      `count((1, 2) ! ${element} | ())`,
    ]);
  }
}
