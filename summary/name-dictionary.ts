/** Numbers expanded names in the order in which they are met. Number 0 is the empty name. */
import { detached } from '../basics/detached.js';
import type { QName } from '../xml/handler.js';
import { NO_NAME } from './summary.js';

export class NameDictionary {
  readonly names: QName[] = [NO_NAME];
  readonly #byUri = new Map([['', { uri: '', ids: new Map([['', 0]]) }]]);

  /** The first prefix that a name comes with is the one that is kept. */
  intern(uri: string, local: string, prefix: string): number {
    let namespace = this.#byUri.get(uri);
    if (!namespace) {
      namespace = { uri: detached(uri), ids: new Map() };
      this.#byUri.set(namespace.uri, namespace);
    }
    let id = namespace.ids.get(local);
    if (id === undefined) {
      const name = { uri: namespace.uri, local: detached(local), prefix: detached(prefix) };
      id = this.names.push(name) - 1;
      namespace.ids.set(name.local, id);
    }
    return id;
  }

  /** The names from this number on get a new number, and so a new prefix, when they are met again. */
  forgetFrom(first: number): void {
    for (const { uri, local } of this.names.slice(first)) this.#byUri.get(uri)?.ids.delete(local);
  }
}
