/** The inner loops of xz. ../lzma2.ts is their other half. */
import { allocate } from '../../../assembly/memory';

export { crc64Address, updateCrc64 } from './crc64';
export { decodeChunk, resetModel } from './lzma';

export function allocateBuffer(size: usize): usize {
  return allocate(size);
}
