/** Real servers on loopback, for the benchmark and the tests: SeaweedFS for S3, and Valkey or Redis for the queue. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { CreateBucketCommand, ListObjectsV2Command, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { findProgram, freePorts, patiently } from './loopback.js';
import { TWIGDB } from './twigdb.js';

export const SECRET = 'testtest';
export const QUEUE_PASSWORD = 'queue-password';
const BUCKET = 'tests';

const WEED = findProgram('weed');
const VALKEY = findProgram('valkey-server', 'redis-server');
export const WHY_NO_SERVERS = WEED && VALKEY ? null : 'weed and valkey-server or redis-server are not on the PATH';

export async function kill(child: ChildProcess): Promise<void> {
  if (child.kill('SIGKILL')) await once(child, 'exit');
}

export type RunningWorker = ChildProcess & { log: string };

export class Servers {
  endpoint = '';
  queue = '';
  #folder = '';
  #s3!: S3Client;
  #places = 0;
  readonly #servers: ChildProcess[] = [];
  readonly #workers: ChildProcess[] = [];

  /** Points the `AWS_*` variables of this process at them. */
  async start(): Promise<void> {
    const cwd = (this.#folder = mkdtempSync(path.join(tmpdir(), 'twigdb-servers-')));
    const [queuePort, ...ports] = await freePorts(9);
    const identity = { name: 'test', credentials: [{ accessKey: 'test', secretKey: SECRET }] };
    const identities = [{ ...identity, actions: ['Admin', 'Read', 'Write', 'List'] }];
    writeFileSync(path.join(cwd, 's3.json'), JSON.stringify({ identities }));
    const weed = [
      ...['server', '-dir=.', '-ip=127.0.0.1', '-ip.bind=127.0.0.1', '-master.telemetry=false', '-volume.max=40'],
      ...['-master.volumeSizeLimitMB=256', '-s3', '-s3.port.iceberg=0', '-s3.config=s3.json'],
      ...['s3', 'master', 'volume', 'filer'].flatMap((name, index) => [
        `-${name}.port=${ports[2 * index]}`,
        `-${name}.port.grpc=${ports[2 * index + 1]}`,
      ]),
    ];
    const valkey = ['--bind', '127.0.0.1', '--port', `${queuePort}`, '--save', '', '--requirepass', QUEUE_PASSWORD];
    this.#servers.push(spawn(WEED!, weed, { cwd, stdio: 'ignore' }), spawn(VALKEY!, valkey, { cwd, stdio: 'ignore' }));
    this.endpoint = `http://127.0.0.1:${ports[0]}`;
    this.queue = `redis://:${QUEUE_PASSWORD}@127.0.0.1:${queuePort}`;
    for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name];
    Object.assign(process.env, {
      AWS_ENDPOINT_URL: this.endpoint,
      AWS_ACCESS_KEY_ID: 'test',
      AWS_SECRET_ACCESS_KEY: SECRET,
      AWS_REGION: 'us-east-1',
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    });
    this.#s3 = new S3Client({ forcePathStyle: true, requestChecksumCalculation: 'WHEN_REQUIRED' });
    await patiently(() => this.#s3.send(new CreateBucketCommand({ Bucket: BUCKET })));
    await patiently(() => this.put(`s3://${BUCKET}/ready`, Buffer.alloc(100_000)));
  }

  async stop(): Promise<void> {
    await this.stopWorkers();
    await Promise.all(this.#servers.map(kill));
    rmSync(this.#folder, { recursive: true, force: true });
  }

  newPlace(): string {
    return `s3://${BUCKET}/place-${++this.#places}`;
  }

  async put(address: string, content: string | Buffer): Promise<void> {
    await this.#s3.send(new PutObjectCommand({ Bucket: BUCKET, Key: keyOf(address), Body: content }));
  }

  /** The first thousand. */
  async filesOf(place: string): Promise<string[]> {
    const Prefix = `${keyOf(place)}/`;
    const { Contents = [] } = await this.#s3.send(new ListObjectsV2Command({ Bucket: BUCKET, Prefix }));
    return Contents.map(({ Key }) => Key!.slice(Prefix.length));
  }

  /** Starts `twigdb worker` with one thread, and waits until it is ready. */
  worker(flags: string[] = [], env: NodeJS.ProcessEnv = {}): Promise<RunningWorker> {
    const [node, ...args] = [...TWIGDB, 'worker', '--queue', this.queue, '--threads', '1', ...flags];
    const worker = Object.assign(spawn(node, args, { cwd: this.#folder, env: { ...process.env, ...env } }), {
      log: '',
    });
    this.#workers.push(worker);
    return new Promise((resolve, reject) => {
      worker.stderr.on('data', (text) => (worker.log += text).includes('ready\n') && resolve(worker));
      worker.on('close', () => reject(new Error(`The worker ended: ${worker.log}`)));
    });
  }

  async stopWorkers(): Promise<void> {
    await Promise.all(this.#workers.splice(0).map(kill));
  }
}

function keyOf(address: string): string {
  return address.slice(`s3://${BUCKET}/`.length);
}
