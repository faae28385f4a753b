/** A Node stream that fails with no listener ends the process, and a load may wait long before it reads a source. */
import type { EventEmitter } from 'node:events';

/** Listens to each stream's errors. The stream keeps its error, and throws it when the load comes to read it. */
export function holdStreamErrors(sources: unknown): void {
  for (const source of [sources].flat()) {
    const content = (source as { content?: Partial<EventEmitter> } | undefined)?.content;
    if (typeof content?.on === 'function') content.on('error', () => {});
  }
}
