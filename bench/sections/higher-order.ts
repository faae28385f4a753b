/** Everyday queries with `for-each`, `filter`, `fold-left` and `sort`, in five wordings, beside their FLWOR forms. */
import { factor, figure, ratio, table } from '../report/format.js';
import { rightAnswers, worstAtMost } from '../report/targets.js';
import type { Bench, Report } from './section.js';

interface Case {
  readonly id: string;
  readonly flwor: string;
  /** The higher-order function, and its arguments before the function. */
  readonly call: readonly [name: string, input: string, second?: string];
  readonly action: readonly [parameters: string, body: string];
  /** The query around the call, which stands at the `%`. */
  readonly around?: string;
}

const CASES: readonly Case[] = [
  {
    id: 'for-each: values',
    flwor: `for $p in //person return concat($p/name, ' <', $p/emailaddress, '>')`,
    call: ['for-each', '//person'],
    action: ['$p', `concat($p/name, ' <', $p/emailaddress, '>')`],
  },
  {
    id: 'for-each: elements',
    flwor: `<r>{ for $i in //item return <i id="{$i/@id}">{ $i/name }</i> }</r>`,
    call: ['for-each', '//item'],
    action: ['$i as element()', `<i id="{$i/@id}">{ $i/name }</i>`],
    around: '<r>{ % }</r>',
  },
  {
    id: 'for-each: join',
    flwor: 'for $p in //person return count(collection()//closed_auction[buyer/@person = $p/@id])',
    call: ['for-each', '//person'],
    action: ['$p', 'count(collection()//closed_auction[buyer/@person = $p/@id])'],
  },
  {
    id: 'filter: value',
    flwor: `for $p in //person where $p/address/country = 'Peru' return $p/name`,
    call: ['filter', '//person'],
    action: ['$p as element(person)', `$p/address/country = 'Peru'`],
    around: '(%)/name',
  },
  {
    id: 'filter: text',
    flwor: `count(for $i in //item where contains($i/description, 'gold') return $i)`,
    call: ['filter', '//item'],
    action: ['$i', `contains($i/description, 'gold')`],
    around: 'count(%)',
  },
  {
    id: 'filter: semi-join',
    flwor: 'count(for $p in //person where not($p/@id = collection()//personref/@person) return $p)',
    call: ['filter', '//person'],
    action: ['$p', 'not($p/@id = collection()//personref/@person)'],
    around: 'count(%)',
  },
  {
    id: 'fold-left: sum',
    flwor: 'sum(for $b in //bidder return $b/increase * 2)',
    call: ['fold-left', '//bidder', '0'],
    action: ['$sum, $b', '$sum + $b/increase * 2'],
  },
  {
    id: 'fold-left: decimals',
    flwor: 'sum(for $b in //bidder return xs:decimal($b/increase))',
    call: ['fold-left', '//bidder', '0'],
    action: ['$sum as xs:decimal, $b', '$sum + xs:decimal($b/increase)'],
  },
  {
    id: 'fold-left: count',
    flwor: 'count(for $b in //bidder where $b/increase > 20 return $b)',
    call: ['fold-left', '//bidder', '0'],
    action: ['$n, $b', 'if ($b/increase > 20) then $n + 1 else $n'],
  },
  {
    id: 'fold-left: greatest',
    flwor: 'max(for $b in //bidder return number($b/increase))',
    call: ['fold-left', '//bidder', '0'],
    action: ['$most, $b', 'max(($most, number($b/increase)))'],
  },
  {
    id: 'fold-left: best',
    flwor: '(for $a in //open_auction order by number($a/current) descending return $a)[1]/itemref',
    call: ['fold-left', '//open_auction', '()'],
    action: ['$best, $a', 'if (empty($best) or number($a/current) > number($best/current)) then $a else $best'],
    around: '(%)/itemref',
  },
  {
    id: 'fold-left: text',
    flwor: `string-join(for $p in //person return $p/name || ';')`,
    call: ['fold-left', '//person', `''`],
    action: ['$text, $p', `$text || $p/name || ';'`],
  },
  {
    id: 'fold-left: list',
    flwor: 'for $p in //person where $p/homepage return string($p/@id)',
    call: ['fold-left', '//person', '()'],
    action: ['$ids, $p', 'if ($p/homepage) then ($ids, string($p/@id)) else $ids'],
  },
  {
    id: 'fold-left: tally',
    flwor: 'map:merge(for $i in //item group by $k := string($i/location) return map:entry($k, count($i)))',
    call: ['fold-left', '//item', 'map {}'],
    action: ['$m, $i', 'let $k := string($i/location) return map:put($m, $k, ($m($k), 0)[1] + 1)'],
  },
  {
    id: 'sort: text',
    flwor: '(for $p in //person order by $p/name return $p) ! string(@id)',
    call: ['sort', '//person', '()'],
    action: ['$p', '$p/name'],
    around: '(%) ! string(@id)',
  },
  {
    id: 'sort: two keys',
    flwor: '(for $i in //item order by string($i/location), number($i/quantity) return $i) ! string(@id)',
    call: ['sort', '//item', '()'],
    action: ['$i', 'string($i/location), number($i/quantity)'],
    around: '(%) ! string(@id)',
  },
  {
    id: 'sort: top ten',
    flwor: '(for $b in //bidder order by -number($b/increase) return $b)[position() le 10]',
    call: ['sort', '//bidder', '()'],
    action: ['$b', '-number($b/increase)'],
    around: '(%)[position() le 10]',
  },
];

const WORDINGS = ['inline', 'variable', 'reference', 'partial', 'arrow'] as const;

function wordingsOf({
  call: [name, input, second],
  action: [parameters, body],
  around = '%',
}: Case): Record<(typeof WORDINGS)[number], string> {
  const others = second ? `${second}, ` : '';
  const query = (action: string): string => around.replace('%', () => `${name}(${input}, ${others}${action})`);
  const inline = `function(${parameters}) { ${body} }`;
  const places = parameters.split(',').map(() => '?');
  return {
    inline: query(inline),
    variable: `let $f := ${inline} return ${query('$f')}`,
    reference: `declare function local:f(${parameters}) { ${body} }; ${query(`local:f#${places.length}`)}`,
    partial: `declare function local:f($unused, ${parameters}) { ${body} }; ${query(`local:f(1, ${places.join(', ')})`)}`,
    arrow: `declare variable $f := ${inline}; ${around.replace('%', () => `${input} => ${name}(${others}$f)`)}`,
  };
}

export function higherOrder({ inputs, twigdb }: Bench): Report {
  const queries = CASES.flatMap((each) =>
    Object.entries({ flwor: each.flwor, ...wordingsOf(each) }).map(([wording, text]) => ({
      id: `${each.id}, ${wording}`,
      text,
    })),
  );
  const { timings } = twigdb.time(inputs.xmark('1'), queries, { seconds: 0.3 });
  const runs = CASES.flatMap(({ id }) =>
    WORDINGS.map((wording) => ({
      name: `${id}, ${wording}`,
      own: timings[`${id}, ${wording}`],
      flwor: timings[`${id}, flwor`],
    })),
  );
  const rows = CASES.map(({ id }) => {
    const { ms } = timings[`${id}, flwor`];
    return [id, figure(ms), ...WORDINGS.map((wording) => factor(timings[`${id}, ${wording}`].ms, ms))];
  });
  return {
    blocks: [table(['Query', 'FLWOR, ms', ...WORDINGS.map((wording) => `${wording} ÷ FLWOR`)], rows)],
    targets: [
      rightAnswers(runs.map(({ name, own, flwor }) => [name, !own.failure && own.digest === flwor.digest])),
      worstAtMost(
        'Time beside the FLWOR form',
        runs.map(({ name, own, flwor }) => [name, ratio(own.ms, flwor.ms)]),
        2,
      ),
    ],
    figures: timings,
  };
}
