/** The W3C's tests for XQuery Update, through the public API. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { open } from '../../index.js';
import { describeOutcome, meets } from '../qt3/judge.js';
import { attribute, children, parseMarkup, textOf } from '../qt3/markup.js';
import { SHARED } from '../support/command.js';
import { FULL } from '../support/full.js';

const SUITE = path.join(SHARED, 'suites/update');

/** By case: why it fails. */
const KNOWN_FAILURES: Record<string, string> = {
  propagateNamespaces02: 'The expected result has line breaks where the query has spaces.',
  propagateNamespaces06: 'The expected result has line breaks where the query has spaces.',
};

async function run(testCase, optimize: boolean): Promise<string | null> {
  const db = await open();
  try {
    const sources = children(testCase, 'environment').flatMap((environment) => children(environment, 'source'));
    const nameOf = (source) => path.basename(attribute(source, 'file')!);
    for (const source of new Map(sources.map((each) => [nameOf(each), each])).values())
      await db.load(path.join(SUITE, attribute(source, 'file')!));
    let document = null;
    let options;
    let outcome;
    try {
      for (const step of children(testCase, 'test')) {
        const variables = {};
        for (const source of sources) {
          const role = attribute(source, 'role') ?? '';
          if (role === '.') document = nameOf(source);
          else if (role !== '') variables[role.slice(1)] = await db.query('.', { document: nameOf(source) }).items();
        }
        options = { variables, document, optimize };
        if (attribute(step, 'update') === 'true') {
          const { documents } = await db.update(textOf(step), options);
          document ??= documents[0] ?? (sources[0] ? nameOf(sources[0]) : null);
          outcome = { items: [] };
        } else outcome = { items: await db.query(textOf(step), options).items() };
      }
    } catch (error) {
      outcome = { error };
    }
    const assertion = { element: children(children(testCase, 'result')[0])[0], folder: SUITE };
    return (await meets(outcome, assertion, { db, options })) ? null : describeOutcome(outcome).slice(0, 200);
  } finally {
    await db.close();
  }
}

if (!existsSync(SUITE)) it('all cases', ({ skip }) => skip('../shared is absent'));
else {
  it.each(readdirSync(SUITE).filter((file) => file.endsWith('.xml')))('%s', async (file) => {
    const [set] = children(parseMarkup(readFileSync(path.join(SUITE, file), 'utf8')));
    const surprises: string[] = [];
    for (const testCase of children(set, 'test-case')) {
      if (children(testCase, 'environment').some((environment) => children(environment, 'schema').length > 0)) continue;
      const name = attribute(testCase, 'name')!;
      const failure = (await run(testCase, true)) ?? (FULL ? await run(testCase, false) : null);
      if ((failure !== null) !== name in KNOWN_FAILURES) surprises.push(`${name}: ${failure ?? 'passes now'}`);
    }
    expect(surprises).toEqual([]);
  });
}
