/** Inputs of kinds that break other XML tools, through the command. */
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { SHARED, testFolder, twigdb } from '../support/command.js';

interface Case {
  name: string;
  files: Record<string, string>;
  encoding?: BufferEncoding;
  load?: string[];
  refusedWith?: string;
  warns?: string;
  checks?: { query: string; command?: string; flags?: string[]; expect: string; warns?: string }[];
}

describe.for(['cases/inputs.json', 'cases/faults.json', 'cases/shipped.json'])('%s', (name) => {
  const file = path.join(SHARED, name);
  if (!existsSync(file)) return test('all cases', ({ skip }) => skip('../shared is absent'));
  test.for(JSON.parse(readFileSync(file, 'utf8')) as Case[])(
    '$name',
    async ({ files, encoding, load = [], refusedWith, warns = '', checks = [] }) => {
      const folder = testFolder(
        Object.fromEntries(Object.entries(files).map(([name, text]) => [`in/${name}`, Buffer.from(text, encoding)])),
      );
      const loaded = await twigdb(folder, ['load', 's', 'in', ...load]);
      expect(loaded).toMatchObject(
        refusedWith ? { status: 1, stderr: expect.stringContaining(refusedWith) } : { status: 0 },
      );
      expect(loaded.stderr).toContain(warns);
      for (const check of checks) {
        const outcome = await twigdb(folder, [check.command ?? 'query', 's', check.query, ...(check.flags ?? [])]);
        expect(outcome, check.query).toMatchObject({ status: 0, stdout: `${check.expect}\n` });
        expect(outcome.stderr).toContain(check.warns ?? '');
      }
    },
  );
});
