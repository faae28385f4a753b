/** `npm start`: the main job on the samples, through the command itself, with each command shown before it runs. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import path from 'node:path';

const root = path.dirname(import.meta.dirname);
const store = 'out/space.twig';

const busiest = `for $p in //planet
let $visits := //mission[visit/@planet = $p/@id]
where count($visits) > 1
order by count($visits) descending
return <planet name="{$p/name}" missions="{count($visits)}"/>`;

const steps = [
  ['Load XML into a store', 'load', store, 'data/planets.xml'],
  ['See its structure', 'summary', store],
  ['Ask with XPath', 'query', store, '//planet[atmosphere/gas = "CH4"]/moon/name', '--format', 'text'],
  ['Join, sort and construct with XQuery', 'query', store, busiest],
  ['Get a table, with columns found from the structure', 'table', store, '//moon[radius > 2000]'],
  ['See how little a query reads', 'explain', store, '//planet[orbit]/name', '--analyze'],
  ['Draw the structure', 'summary', store, '-o', 'out/summary.svg'],
];

const quoted = (word) => (/^[\w./-]+$/.test(word) ? word : `'${word}'`);

mkdirSync(path.join(root, 'out'), { recursive: true });
rmSync(path.join(root, store), { recursive: true, force: true });
for (const [purpose, ...args] of steps) {
  console.log(`\n# ${purpose}\n$ twigdb ${args.map(quoted).join(' ')}`);
  execFileSync(process.execPath, ['dist/cli.cjs', ...args], { cwd: root, stdio: 'inherit' });
}
console.log(
  `\nThe diagram is in out/summary.svg. Go on with "npx twigdb shell ${store}" or "npx twigdb serve ${store}".`,
);
