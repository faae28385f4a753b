/** What ../snappy.ts calls. */
import { allocate } from '../../../xml/assembly/memory';

export { packRecord, roomToPack } from './pack';
export { unpack } from './unpack';

export function allocateBuffer(size: usize): usize {
  return allocate(size);
}
