/** Libraries that only reading XML needs. They load on first use, so a command that only queries never pays for them. */
import { createRequire } from 'node:module';

function lazily<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => (library ??= createRequire(import.meta.url)(name) as Library);
}

export const sax = lazily<typeof import('sax')>('sax');
export const iconv = lazily<typeof import('iconv-lite')>('iconv-lite');
export const htmlEntities = lazily<typeof import('entities/decode')>('entities/decode');
export const zlib = lazily<typeof import('node:zlib')>('node:zlib');
