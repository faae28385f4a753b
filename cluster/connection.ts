/** The connection to Redis or Valkey, and the packages for it. No message here shows a password. */
import type * as BullMq from 'bullmq';
import type * as IoRedis from 'ioredis';
import { withoutSecrets } from '../basics/addresses.js';
import { TwigError } from '../errors.js';
import { codeOf } from '../store/failures.js';
import { optionalPackage } from '../store/optional-package.js';

const PACKAGES = 'bullmq ioredis @aws-sdk/client-s3';
const CONNECT_MS = 4000;
const RECONNECT_MS = 500;

export interface Connection {
  readonly bullmq: typeof BullMq;
  /** It reconnects for as long as it takes. */
  readonly redis: IoRedis.Redis;
}

export function queueFailure(url: string, message: string): TwigError {
  return new TwigError('QUEUE_UNAVAILABLE', message, { file: withoutSecrets(url) });
}

/** Fails within seconds if the server is not there, or refuses. */
export async function connect(url: string): Promise<Connection> {
  const bullmq = optionalPackage<typeof BullMq>('bullmq', 'A queue', PACKAGES);
  const { Redis } = optionalPackage<typeof IoRedis>('ioredis', 'A queue', PACKAGES);
  const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MS });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise<unknown>((resolve, reject) => {
      timer = setTimeout(() => reject(new Error('it does not answer')), CONNECT_MS);
      // The listener stays, and so keeps later failures from being printed.
      redis.on('error', reject);
      redis.connect().then(() => resolve(redis.ping()), reject);
    });
    return { bullmq, redis };
  } catch (error) {
    redis.disconnect();
    const { message } = error as Error;
    if (/^(WRONGPASS|NOAUTH|NOPERM|ERR AUTH)/.test(message)) {
      throw queueFailure(
        url,
        'The queue refuses the user or password. Give them as in redis://user:password@host:port.',
      );
    }
    const reason = codeOf(error) ?? (message.length < 40 ? message : 'it is no Redis server');
    throw queueFailure(
      url,
      `The queue cannot be reached (${reason}). Check its address, and that Redis or Valkey runs there.`,
    );
  } finally {
    clearTimeout(timer);
  }
}

/** Waits for a step of closing down, but not for a server that has gone. */
export async function briefly(step: Promise<unknown>, milliseconds = 1000): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([step.catch(() => {}), new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)))]);
  clearTimeout(timer);
}
