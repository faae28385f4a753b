/** A store in S3 with three workers, and one on a web server. Everything runs on this machine, so the figures are CPU times and traffic. */
import { type ChildProcess, execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { kill, Servers, WHY_NO_SERVERS } from '../engines/servers.js';
import { TWIGDB } from '../engines/twigdb.js';
import { bytesOf } from '../inputs/inputs.js';
import { code, figure, table } from '../report/format.js';
import { atMost, rightAnswers } from '../report/targets.js';
import { SetupError } from '../settings.js';
import type { Bench, Report } from './section.js';

const SEARCH = 'count(//item[contains(description, "gold")])';
const LOOKUP = '//person[@id = "person77"]/name';
const WORKERS = 3;

type Check = [name: string, isRight: boolean];

/** Runs the command without blocking this process, which may be its server. */
async function run(args: readonly string[]): Promise<{ output: Buffer; cpuSeconds: number }> {
  const { stdout, stderr } = await promisify(execFile)('/usr/bin/time', ['-f', '%U %S', ...TWIGDB, ...args], {
    encoding: 'buffer',
    maxBuffer: Infinity,
  });
  const [, user, system] = /([\d.]+) ([\d.]+)\n$/.exec(stderr.toString())!;
  return { output: stdout, cpuSeconds: Number(user) + Number(system) };
}

function cpuSecondsOf(processes: readonly ChildProcess[]): number {
  const fields = processes.map(({ pid }) => fs.readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' '));
  return fields.reduce((ticks, each) => ticks + Number(each[11]) + Number(each[12]), 0) / 100;
}

async function sameOutput(first: readonly string[], second: readonly string[]): Promise<boolean> {
  const [a, b] = await Promise.all([run(first), run(second)]);
  return a.output.length > 0 && a.output.equals(b.output);
}

async function checkAnswers({ inputs, twigdb, settings }: Bench, servers: Servers): Promise<Check[]> {
  const checks: Check[] = [];
  const xmark = inputs.xmark('1');
  let place = '';
  for (const input of [inputs.shakespeare(), inputs.treebank(), xmark]) {
    await run(['load', (place = servers.newPlace()), input.file, '--queue', servers.queue]);
    checks.push([`export of ${input.name}`, await sameOutput(['export', place], ['export', twigdb.store(input)])]);
  }
  const { open } = (await import(path.join(path.dirname(TWIGDB[1]), 'index.js'))) as typeof import('../../index.js');
  const answers = inputs.answers(xmark);
  for (const queue of [undefined, servers.queue]) {
    const db = await open(place, { queue });
    for (const { id, text } of inputs.queries('xmark')) {
      const hash = createHash('sha256');
      for await (const chunk of db.query(text, { timeout: 3000 * settings.limit }).chunks()) hash.update(chunk);
      checks.push([queue ? `${id} on workers` : id, hash.digest('hex') === answers.get(id)]);
    }
    await db.close();
  }
  return checks;
}

/** Loads and queries by turns. The killed worker is replaced each time. */
async function checkKills(
  { inputs, twigdb, settings }: Bench,
  servers: Servers,
  workers: ChildProcess[],
): Promise<Check[]> {
  const input = inputs.xmark('1');
  const text = '//item[contains(description, "gold")]';
  const expected = (await run(['query', twigdb.store(input), text])).output;
  const checks: Check[] = [];
  let place = '';
  for (let round = 0; round < (settings.quick ? 2 : 20); round++) {
    const loads = round % 2 === 0;
    const work = loads ? ['load', (place = servers.newPlace()), input.file] : ['query', place, text];
    const killed = sleep(500 + Math.random() * (loads ? 1500 : 800)).then(() => kill(workers.shift()!));
    const [{ output }] = await Promise.all([run([...work, '--queue', servers.queue]), killed]);
    const replaced = servers.worker();
    const isRight = loads
      ? await sameOutput(['export', place], ['export', twigdb.store(input)])
      : output.equals(expected);
    checks.push([`kill ${round + 1}`, isRight]);
    workers.push(await replaced);
  }
  return checks;
}

interface Cost {
  readonly name: string;
  readonly local: number;
  readonly caller: number;
  readonly workers: number;
  readonly isSame: boolean;
}

async function measureCosts({ inputs, settings }: Bench, servers: Servers, workers: ChildProcess[]): Promise<Cost[]> {
  const { input } = inputs.xmarkCopies();
  const [folder, place] = [path.join(settings.out, 'stores/machines.twig'), servers.newPlace()];
  const costs: Cost[] = [];
  fs.rmSync(folder, { recursive: true, force: true });
  for (const [name, command, operand] of [
    [code('load'), 'load', input.file],
    [code(SEARCH), 'query', SEARCH],
  ]) {
    const local = await run([command, folder, operand]);
    const before = cpuSecondsOf(workers);
    const { output, cpuSeconds: caller } = await run([command, place, operand, '--queue', servers.queue]);
    const isSame = output.equals(local.output);
    costs.push({ name, local: local.cpuSeconds, caller, workers: cpuSecondsOf(workers) - before, isSame });
  }
  return costs;
}

async function lookUpOverHttp({
  inputs,
  twigdb,
  settings,
}: Bench): Promise<{ requests: number; percent: number; isSame: boolean }> {
  const [store, site] = [twigdb.store(inputs.xmark('1')), path.join(settings.out, 'stores/site')];
  fs.rmSync(site, { recursive: true, force: true });
  await run(['copy', store, site, '--layout', 'objects']);
  let [requests, bytes] = [0, 0];
  const server = http.createServer(({ url, headers }, response) => {
    const whole = fs.readFileSync(path.join(site, url!));
    const [from, to] = headers.range?.match(/\d+/g)?.map(Number) ?? [0, whole.length];
    const body = whole.subarray(from, to + 1);
    [requests, bytes] = [requests + 1, bytes + body.length];
    if (headers.range)
      response.writeHead(206, { 'content-range': `bytes ${from}-${from + body.length - 1}/${whole.length}` });
    response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const isSame = await sameOutput(['query', address, LOOKUP], ['query', store, LOOKUP]).finally(() => server.close());
  return { requests, percent: (100 * bytes) / bytesOf(site), isSame };
}

export async function machines(bench: Bench): Promise<Report> {
  if (WHY_NO_SERVERS) throw new SetupError(`${WHY_NO_SERVERS}.`);
  const servers = new Servers();
  try {
    await servers.start();
    const workers = await Promise.all(Array.from({ length: WORKERS }, () => servers.worker()));
    const answers = await checkAnswers(bench, servers);
    const costs = await measureCosts(bench, servers, workers);
    const kills = await checkKills(bench, servers, workers);
    const lookup = await lookUpOverHttp(bench);
    const rows = costs.map(({ name, local, caller, workers }) => [
      name,
      figure(local),
      figure(caller),
      figure(workers),
    ]);
    return {
      blocks: [table(['CPU seconds on ten times xmark-1', 'Local store', 'Caller', `${WORKERS} workers`], rows)],
      targets: [
        rightAnswers([
          ...answers,
          ...kills,
          ...[...costs, { ...lookup, name: 'lookup' }].map(({ name, isSame }): Check => [name, isSame]),
        ]),
        ...costs.flatMap(({ name, local, caller, workers }) => [
          atMost(`${name}, the caller's share`, (100 * caller) / (caller + workers), 15, '%'),
          atMost(`${name}, all ÷ local`, (caller + workers) / local, 2),
        ]),
        atMost(`${code(LOOKUP)} over HTTP, share of the store`, lookup.percent, 1, '%'),
        atMost('Its requests', lookup.requests, 12, ''),
      ],
      figures: { costs, lookup },
    };
  } finally {
    await servers.stop();
  }
}
