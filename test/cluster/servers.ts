import { afterAll, afterEach, beforeAll, describe, test } from 'vitest';
import { Servers, WHY_NO_SERVERS } from '../../bench/engines/servers.js';

/** `.ci/run` shows how to install the servers. */
export function describeWithServers(title: string, define: (servers: Servers) => void): void {
  if (WHY_NO_SERVERS) return test(title, ({ skip }) => skip(WHY_NO_SERVERS!));
  describe(title, () => {
    const servers = new Servers();
    beforeAll(() => servers.start());
    afterEach(() => servers.stopWorkers());
    afterAll(() => servers.stop());
    define(servers);
  });
}
