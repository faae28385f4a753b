/** The requests that the page of `twigdb serve` makes for a first page of results, each to a server that has just started. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { PageAnswer, TotalAnswer } from '../../../server/protocol.js';
import { TWIGDB } from '../../engines/twigdb.js';
import { code, figure, table } from '../../report/format.js';
import { rightAnswers, worstAtMost } from '../../report/targets.js';
import type { Bench, Report } from '../section.js';

const QUERIES = ['//person', '//item', '//person[profile/@income > 90000]', '//*'];
const PAGE_SIZE = 50;

type Ask = <Answer>(route: string, request: object) => Promise<{ ms: number; answer: Answer }>;

async function withServer<Outcome>(store: string, work: (ask: Ask) => Promise<Outcome>): Promise<Outcome> {
  const [node, command] = TWIGDB;
  const server = spawn(node, [command, 'serve', store, '--port', '0'], { stdio: ['ignore', 'pipe', 'ignore'] });
  const closed = once(server, 'close');
  try {
    const [url] = await Promise.race([once(server.stdout, 'data'), closed]);
    const ask: Ask = async <Answer>(route: string, request: object) => {
      const started = performance.now();
      const response = await fetch(`${String(url).trim()}api/${route}`, {
        method: 'POST',
        body: JSON.stringify(request),
      });
      if (!response.ok) throw new Error(`The server refused ${JSON.stringify(request)}: ${await response.text()}`);
      return { answer: (await response.json()) as Answer, ms: performance.now() - started };
    };
    await ask('store', {});
    return await work(ask);
  } finally {
    server.kill();
    await closed;
  }
}

export async function page({ inputs, twigdb }: Bench): Promise<Report> {
  const store = twigdb.store(inputs.xmarkCopies().input);
  const runs = [];
  for (const query of QUERIES) {
    const request = { query, locate: true };
    const asTable = await withServer(store, (ask) => ask<PageAnswer>('query', { ...request, table: true }));
    const [asXml, total] = await withServer(store, async (ask) => {
      return [await ask<PageAnswer>('query', request), await ask<TotalAnswer>('total', { query })] as const;
    });
    const items = total.answer.total;
    const isFull = [asXml, asTable].every(({ answer }) => answer.items.length === Math.min(items, PAGE_SIZE));
    runs.push({ query, items, isFull, xmlMs: asXml.ms, tableMs: asTable.ms, totalMs: total.ms });
  }
  const rows = runs.map(({ query, items, xmlMs, tableMs, totalMs }) => [
    code(query),
    ...[items, xmlMs, tableMs, totalMs].map((value) => figure(value)),
  ]);
  const slowest = runs.map(({ query, xmlMs, tableMs }): [string, number] => [code(query), Math.max(xmlMs, tableMs)]);
  return {
    blocks: [table(['Query', 'Items', 'First page as XML, ms', 'As a table, ms', 'Then the total, ms'], rows)],
    targets: [
      rightAnswers(runs.map(({ query, isFull }) => [`the first page of ${query} is full`, isFull])),
      worstAtMost('A first page', slowest, 1000, ' ms'),
    ],
    figures: runs,
  };
}
