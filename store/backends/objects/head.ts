/**
 * The file `TWIGDB` of a store in objects. It is the only one that ever changes, and replacing it is the commit.
 *
 *     twigdb format 2
 *     store 5f0c9a31d2e4b877
 *     commit 42
 *     objects 17-9c0b41d2e4b87731-root 310
 *     checksum 89ab01cd
 *
 * The fourth line has the commit's root file and the length of the index at its start. Before the first commit it is `- 0`.
 */
import { crc32 } from 'node:zlib';
import { TwigError } from '../../../errors.js';
import { corrupt } from '../../damage.js';
import type { Head } from '../backend.js';
import { assertKnownFormat, FORMAT_VERSION } from '../format.js';

export const HEAD_FILE = 'TWIGDB';

export interface ObjectsHead extends Head {
  readonly root: string;
  readonly indexBytes: number;
}

export function formatHead({ store, commit, root, indexBytes }: ObjectsHead): string {
  const body = `twigdb format ${FORMAT_VERSION}\nstore ${store}\ncommit ${commit}\nobjects ${root} ${indexBytes}\n`;
  return `${body}checksum ${crc32(body).toString(16).padStart(8, '0')}\n`;
}

export function parseHead(text: string, place: string): ObjectsHead {
  const details = { file: place };
  if (!text.startsWith('twigdb format ')) {
    throw new TwigError(
      'NOT_A_STORE',
      `This is not a twigdb store: its file ${HEAD_FILE} holds something else.`,
      details,
    );
  }
  assertKnownFormat(text, place);
  if (!text.includes('\nobjects ') && /\nchecksum \w{8}\n$/.test(text)) {
    const advice =
      'Make one with "twigdb copy STORE s3://…", or for a web server "twigdb copy STORE DIR --layout objects".';
    throw new TwigError(
      'NOT_A_STORE',
      `These are the files of a local store, which cannot be read from afar. ${advice}`,
      details,
    );
  }
  const fields = /\nstore (\w+)\ncommit (\d+)\nobjects ([\w-]+) (\d+)\n/.exec(text);
  const head = fields && {
    store: fields[1],
    commit: Number(fields[2]),
    root: fields[3],
    indexBytes: Number(fields[4]),
  };
  if (head === null || formatHead(head) !== text) {
    throw corrupt(`the file ${HEAD_FILE} is truncated or fails its checksum`, details, 'Restore it from a backup.');
  }
  return head;
}
