import { expect, test } from 'vitest';
import { eatenVariableHints } from '../../cli/terminal/eaten-variables.js';
import { parseQuery } from '../../xquery/syntax/parse-query.js';
import { PLANETS, testFolder, twigdb } from '../support/command.js';

async function parses(text: string): Promise<boolean> {
  try {
    return Boolean(parseQuery(text, { variables: new Set('x') }));
  } catch {
    return false;
  }
}

test.each([
  'for $x in //planet return $x/name',
  'for $x in /system/planet where $x/radius > 9 order by $x/name descending return <p>{$x/name/text()}</p>',
  'for $x in //planet, $y in $x/moon return ($y/name, count($y//*))',
  'for $x in //planet let $y := count($x/moon) where $y > 2 return concat($x/name, " = ", $y)',
  'let $x := //moon return count($x)',
  '//planet[some $x in moon satisfies $x/radius > 2000]',
])('the variables that a shell takes from %j are put back', async (query) => {
  expect(await eatenVariableHints(query.replace(/\$\w/g, ''), parses)).toMatchObject([{ query: `'${query}'` }]);
});

test.each(['//planet[', 'for $p in //planet return', '1 +', '//a[b >]', '//a[b = "for  in" c]'])(
  '%j lost no variable',
  async (query) => {
    expect(await eatenVariableHints(query, parses)).toEqual([]);
  },
);

test.each([
  [['//planet[1]', 'p.xml', '--format', 'text'], 1, "try: twigdb query p.xml '//planet[1]' --format text\n"],
  [['//*', 'p.xml'], 1, "try: twigdb query p.xml '//*'\n"],
  [[PLANETS, '//planet[@id = ]'], 1, "try: '//planet[@id = $x]' --var x=VALUE\n"],
  [[PLANETS, '//planet[name == Mars];'], 1, 'try: //planet[name = "Mars"]\n'],
  [[PLANETS, 'for $r in //moon/radius order by $r return $r'], 0, 'order by number($r) return $r\n'],
  [['p.xml', '//e'], 0, 'urn:p. --ignore-ns matches names in any namespace.\n  try: //*:e\n'],
])('query %j gets a hint', async (args, status, ending) => {
  const outcome = await twigdb(testFolder({ 'p.xml': '<e xmlns="urn:p"/>' }), ['query', ...args]);
  expect([outcome.status, outcome.stderr.slice(-ending.length)]).toEqual([status, ending]);
});
