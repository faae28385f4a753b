/** A store's link to a queue. It holds a connection only while a load or a query runs. */
import type { Briefing } from '../planner/crew/briefing.js';
import type { loadGroups } from '../store/load/load.js';
import type { SharedState } from '../store/read/store-state.js';
import { Dispatcher } from './dispatcher.js';
import { loadOnWorkers } from './load/coordinator.js';
import { RemoteCrew } from './remote-crew.js';

export class Cluster {
  readonly #open = new Set<Dispatcher>();

  constructor(
    private readonly url: string,
    private readonly store: string,
  ) {}

  readonly loader: typeof loadGroups = async (sources, options, target) => {
    const dispatcher = await this.#dispatcher();
    const { signal } = options;
    const abort = (): void => dispatcher.fail(signal!.reason);
    signal?.addEventListener('abort', abort);
    try {
      signal?.throwIfAborted();
      return await loadOnWorkers(sources, options, target, dispatcher);
    } finally {
      signal?.removeEventListener('abort', abort);
      await dispatcher.close();
    }
  };

  /** The query's run closes it. */
  async crew(state: SharedState, briefing: Briefing | null): Promise<RemoteCrew> {
    return new RemoteCrew(await this.#dispatcher(), state, briefing);
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#open, (dispatcher) => dispatcher.close()));
  }

  async #dispatcher(): Promise<Dispatcher> {
    const dispatcher = await Dispatcher.open(this.url, this.store);
    this.#open.add(dispatcher);
    dispatcher.onClosed = () => this.#open.delete(dispatcher);
    return dispatcher;
  }
}
