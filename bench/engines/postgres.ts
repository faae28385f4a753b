/** A real PostgreSQL server on loopback, for the benchmark and the tests. */
import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import pg from 'pg';
import { findProgram, freePorts, patiently } from './loopback.js';

export const POSTGRES_PASSWORD = 'postgres-password';

/** Debian keeps the server's programs off the PATH. */
const DEBIAN = '/usr/lib/postgresql';
const INITDB =
  findProgram('initdb') ??
  (fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN) : [])
    .map((version) => path.join(DEBIAN, version, 'bin/initdb'))
    .findLast(fs.existsSync);
export const WHY_NO_POSTGRES = INITDB ? null : "PostgreSQL's server is not installed";

/** The server refuses to run as root. */
const USER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

export class Postgres {
  #folder = '';
  #port = 0;
  #databases = 0;
  #server!: ChildProcess;
  readonly #clients: pg.Client[] = [];

  async start(): Promise<void> {
    const cwd = (this.#folder = fs.mkdtempSync(path.join(tmpdir(), 'twigdb-postgres-')));
    if (USER) fs.chownSync(cwd, USER.uid, USER.gid);
    fs.writeFileSync(path.join(cwd, 'password'), POSTGRES_PASSWORD, { mode: 0o644 });
    const cluster = [
      '-D',
      'data',
      '-U',
      'twig',
      '--pwfile=password',
      '--auth=md5',
      '-E',
      'UTF8',
      '--no-locale',
      '--no-sync',
    ];
    execFileSync(INITDB!, cluster, { cwd, ...USER });
    [this.#port] = await freePorts(1);
    // Compiling a plan takes far longer than the small queries here do.
    const settings = [
      'listen_addresses=127.0.0.1',
      `port=${this.#port}`,
      'unix_socket_directories=',
      'fsync=off',
      'jit=off',
    ];
    const server = path.join(path.dirname(fs.realpathSync(INITDB!)), 'postgres');
    this.#server = spawn(server, ['-D', 'data', ...settings.flatMap((each) => ['-c', each])], {
      cwd,
      stdio: 'ignore',
      ...USER,
    });
    await patiently(() => this.#connect('postgres'));
  }

  async stop(): Promise<void> {
    await Promise.all(this.#clients.map((client) => client.end()));
    if (this.#server?.kill('SIGQUIT')) await once(this.#server, 'exit');
    fs.rmSync(this.#folder, { recursive: true, force: true });
  }

  async newDatabase(): Promise<{ address: string; client: pg.Client }> {
    const name = `test_${++this.#databases}`;
    await this.#clients[0].query(`CREATE DATABASE ${name}`);
    return { address: this.#addressOf(name), client: await this.#connect(name) };
  }

  #addressOf(database: string): string {
    return `postgres://twig:${POSTGRES_PASSWORD}@127.0.0.1:${this.#port}/${database}?sslmode=disable`;
  }

  async #connect(database: string): Promise<pg.Client> {
    const client = new pg.Client(this.#addressOf(database));
    await client.connect();
    this.#clients.push(client);
    return client;
  }
}
