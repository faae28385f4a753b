/** S3 and its kin, through the AWS client, which takes its settings from the usual `AWS_*` variables and files. */
import type * as Aws from '@aws-sdk/client-s3';
import { TwigError } from '../../../../errors.js';
import { optionalPackage } from '../../../optional-package.js';
import { type Attempt, type ByteRange, type Client, type Condition, type Fetched, type Page } from './client.js';
import { isTransientStatus, pastTheEnd, pauseOf, rangeHeader, readBody, Transient } from './client.js';

const CHECK_KEYS = 'Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE.';
/** Besides the statuses of any server. After the last, the client has corrected its clock. */
const TRANSIENT = [
  'SlowDown',
  'RequestTimeout',
  'ConditionalRequestConflict',
  'OperationAborted',
  'RequestTimeTooSkewed',
];

interface S3Error extends Error {
  readonly $metadata?: { readonly httpStatusCode?: number };
  readonly $response?: { readonly headers?: Record<string, string> };
}

let connection: Promise<{ aws: typeof Aws; s3: Aws.S3Client }> | undefined;

export function connect(): NonNullable<typeof connection> {
  return (connection ??= (async () => {
    // It would warn on every run that it will one day drop this version of Node.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    const aws = optionalPackage<typeof Aws>('@aws-sdk/client-s3', 'S3');
    const settings: Aws.S3ClientConfig = {
      forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
      followRegionRedirects: true,
      // The client repeats no download that breaks off, so retry.ts repeats everything.
      maxAttempts: 1,
      // Every record has a checksum of its own, and many servers lack the ones that the client would add.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
    };
    const s3 = new aws.S3Client(settings);
    const hasRegion = await s3.config.region().catch(() => undefined);
    return {
      aws,
      s3: hasRegion ? s3 : new aws.S3Client({ ...settings, region: process.env.AWS_DEFAULT_REGION ?? 'us-east-1' }),
    };
  })());
}

export class S3Client implements Client {
  readonly #place: string;
  readonly #bucket: string;
  readonly #prefix: string;

  constructor(address: string) {
    const [bucket, ...steps] = address.slice('s3://'.length).replace(/\/+$/, '').split('/');
    if (!/^[\w.-]{3,}$/.test(bucket) || steps.some((step) => step === '.' || step === '..')) {
      throw new TwigError('INVALID_ARGUMENT', 'Write the address as s3://bucket/prefix.', { file: address });
    }
    this.#place = address;
    this.#bucket = bucket;
    this.#prefix = steps.map((step) => `${step}/`).join('');
  }

  async get(name: string, range: ByteRange | null, attempt: Attempt): Promise<Fetched | null> {
    const { aws, s3 } = await connect();
    const command = new aws.GetObjectCommand({ ...this.#object(name), Range: range ? rangeHeader(range) : undefined });
    try {
      const { Body, ContentRange, ContentLength, ETag } = await s3.send(command, { abortSignal: attempt.signal });
      const body = Body as NodeJS.ReadableStream & AsyncIterable<Uint8Array> & { destroy(): void };
      attempt.signal.addEventListener('abort', () => body.destroy());
      return await readBody(body, { contentRange: ContentRange, contentLength: ContentLength, etag: ETag }, attempt);
    } catch (error) {
      if (statusOf(error) === 404 && (error as Error).name !== 'NoSuchBucket') return null;
      if (statusOf(error) === 416 && range) return pastTheEnd(range);
      throw this.#failure(error, 'read');
    }
  }

  /** No file comes near the 5 GB that one PUT may have, so none is uploaded in parts. */
  async put(name: string, bytes: Uint8Array, condition: Condition | undefined, attempt: Attempt): Promise<boolean> {
    const { aws, s3 } = await connect();
    const conditions = condition === null ? { IfNoneMatch: '*' } : { IfMatch: condition };
    try {
      const command = new aws.PutObjectCommand({ ...this.#object(name), ...conditions, Body: bytes });
      await s3.send(command, { abortSignal: attempt.signal });
      return true;
    } catch (error) {
      // `If-Match` on a file that is not there is answered with 404.
      if (statusOf(error) === 412 || (condition && (error as Error).name === 'NoSuchKey')) return false;
      throw this.#failure(error, 'write');
    }
  }

  async list(prefix: string, from: string | undefined, most: number, attempt: Attempt): Promise<Page> {
    const { aws, s3 } = await connect();
    const input = { Bucket: this.#bucket, Prefix: this.#prefix + prefix, ContinuationToken: from, MaxKeys: most };
    try {
      const page = await s3.send(new aws.ListObjectsV2Command(input), { abortSignal: attempt.signal });
      const files = (page.Contents ?? []).map(({ Key, Size, ETag, LastModified }) => ({
        name: Key!.slice(this.#prefix.length),
        bytes: Size!,
        etag: ETag!,
        modified: Number(LastModified),
      }));
      return { files, next: page.IsTruncated ? page.NextContinuationToken : undefined };
    } catch (error) {
      throw this.#failure(error, 'list');
    }
  }

  /** One by one, since servers disagree about the checksum that a request for several must have. */
  async delete(name: string, attempt: Attempt): Promise<void> {
    const { aws, s3 } = await connect();
    try {
      await s3.send(new aws.DeleteObjectCommand(this.#object(name)), { abortSignal: attempt.signal });
    } catch (error) {
      throw this.#failure(error, 'delete');
    }
  }

  #object(name: string): { Bucket: string; Key: string } {
    return { Bucket: this.#bucket, Key: this.#prefix + name };
  }

  /** It quotes nothing of the answer but its code, since the rest may repeat the credentials. */
  #failure(error: unknown, action: string): unknown {
    const { name, $response } = error as S3Error;
    const status = statusOf(error);
    const details = { file: this.#place };
    if (name === 'CredentialsProviderError') {
      return new TwigError('STORE_IO', `There are no credentials for S3. ${CHECK_KEYS}`, details);
    }
    if (status === undefined || status < 300) return error;
    if (isTransientStatus(status) || TRANSIENT.includes(name)) {
      return new Transient(`HTTP ${status}, ${name}`, pauseOf($response?.headers?.['retry-after']));
    }
    if (name === 'NoSuchBucket') {
      return new TwigError('STORE_NOT_FOUND', `There is no bucket "${this.#bucket}". Create it first.`, details);
    }
    const isDenied = status === 401 || status === 403 || /Token|Authorization/.test(name);
    const advice = isDenied
      ? `The credentials are wrong or lack this right. ${CHECK_KEYS}`
      : 'Check the address and the server.';
    return new TwigError('STORE_IO', `S3 refuses to ${action} here (HTTP ${status}, ${name}). ${advice}`, details);
  }
}

function statusOf(error: unknown): number | undefined {
  return (error as S3Error).$metadata?.httpStatusCode;
}
