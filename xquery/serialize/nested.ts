/** Prints maps and arrays with a stack of its own, so that their depth costs no recursion. */
import { pushAll } from '../../basics/arrays.js';
import type { XNode } from '../model/node.js';
import type { Write } from './characters.js';
import type { Steps } from './content.js';
import type { SerializationParameters } from './parameters.js';
import { SequenceSerializer } from './sequence.js';

/** Text to write, a node, or what gives further pieces when its turn comes. */
export type Piece = string | XNode | (() => Piece[]);

/** The pieces of a list, where `separator` stands between those of its members. */
export function listPieces(open: string, members: readonly Piece[], separator: string, close: string): Piece[] {
  const pieces: Piece[] = [open];
  for (const [index, member] of members.entries()) {
    if (index > 0) pieces.push(separator);
    pieces.push(member);
  }
  pieces.push(close);
  return pieces;
}

/** Nodes are printed by `nodeParameters`, and go to `writeNode`. */
export function* writePieces(
  first: Piece,
  write: Write,
  nodeParameters: SerializationParameters,
  writeNode: Write,
): Steps {
  const pending = [first];
  for (let piece = pending.pop(); piece !== undefined; piece = pending.pop()) {
    if (typeof piece === 'string') {
      write(piece);
    } else if (typeof piece === 'function') {
      pushAll(pending, piece().reverse());
      yield;
    } else {
      const serializer = new SequenceSerializer(nodeParameters, writeNode);
      yield* serializer.item(piece);
      serializer.end();
    }
  }
}
