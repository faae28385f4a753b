/**
 * The index of a commit says where each of its objects lies. A large object is a file of its own. The small ones that a
 * commit writes follow the index in that commit's root file, so that one request brings all that opening a store needs.
 *
 * A file is named `BASE-TAG-PART`, after the commit that its change started from and a random tag of that change.
 */
import { corrupt } from '../../damage.js';
import { mirror, readMirrored } from '../../mirrored.js';
import { type Bridge } from '../network/bridge.js';
import { joined } from '../network/clients/client.js';
import { ANY_OBJECT, RemotePack, type PackPlace } from '../network/remote-pack.js';
import { encodePack } from '../pack.js';
import type { ObjectsHead } from './head.js';

export const OBJECTS = 'objects/';
/** Where the parts of a query leave their results for a moment. */
export const WORK = 'work/';

export interface ObjectIndex {
  readonly packs: ReadonlyMap<number, PackPlace>;
  /** The files that earlier commits needed, each with the time at which it became garbage. */
  readonly retired: ReadonlyMap<string, number>;
}

export const EMPTY_INDEX: ObjectIndex = { packs: new Map(), retired: new Map() };

/** A pack in the root file itself has no file name, and its offset counts from the end of the index. */
interface StoredIndex {
  readonly packs: readonly (readonly [object: number, file: string, offset: number, length: number])[];
  readonly retired: readonly (readonly [file: string, since: number])[];
}

/** The root file, with the packs of `small` in that order. */
export function encodeRoot(
  { packs, retired }: ObjectIndex,
  small: ReadonlyMap<number, Uint8Array>,
): { bytes: Uint8Array; indexBytes: number } {
  const rows = Array.from(packs, ([object, { file, offset, length }]) => [object, file, offset, length] as const);
  let offset = 0;
  for (const [object, { length }] of small) rows.push([object, '', (offset += length) - length, length]);
  const stored: StoredIndex = { packs: rows, retired: [...retired] };
  const index = joined(encodePack(ANY_OBJECT, mirror([Buffer.from(JSON.stringify(stored))], true)));
  return { bytes: joined([index, ...small.values()]), indexBytes: index.length };
}

export async function readIndex(
  bridge: Bridge,
  place: string,
  { commit, root, indexBytes }: ObjectsHead,
): Promise<ObjectIndex> {
  if (commit === 0) return EMPTY_INDEX;
  const own = OBJECTS + root;
  const pack = new RemotePack(bridge, place, { file: own, offset: 0, length: indexBytes }, ANY_OBJECT);
  await pack.load();
  const index = readMirrored({ read: (_, record) => pack.reader.read(record) }, { id: ANY_OBJECT, records: 1 });
  const { packs, retired } = JSON.parse(index.toString()) as StoredIndex;
  // A store from elsewhere must not lead a reader or a deletion to other files.
  const checked = (file: string): string => {
    if (!/^objects\/[\w-]+$/.test(file)) throw corrupt('its index names a file outside it');
    return file;
  };
  return {
    packs: new Map(
      packs.map(([object, file, offset, length]) => [
        object,
        file === '' ? { file: own, offset: indexBytes + offset, length } : { file: checked(file), offset, length },
      ]),
    ),
    retired: new Map(retired.map(([file, since]) => [checked(file), since])),
  };
}
