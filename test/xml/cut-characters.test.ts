/** Which bytes count as signs of UTF-8. */
import { expect, it } from 'vitest';
import { inTrees, named, whole } from './recorder.js';

const element = (text: string, prolog = ''): Buffer => Buffer.from(`${prolog}<a>${text}</a>`, 'latin1');

it.each([
  ['caf\xc3\xa9 x \xf0\x9f\x98', 'café x \ufffd', 'U+FFFD'],
  ['price \xe2\x82', 'price \ufffd', 'U+FFFD'],
  ['\xf0\x9f \xe4\xb8\xc3\xa9', '\ufffd \ufffdé', 'U+FFFD'],
  ['caf\xe9\x94', 'café”', 'windows-1252'],
  ['n\xe1\x9a', 'náš', 'windows-1252'],
])('reads %j as %j', async (bytes, text, advice) => {
  expect(whole(element(bytes)).error?.message).toContain(advice);
  const outcome = whole(element(bytes), { repair: true });
  expect(outcome.events).toBe(`<a> "${text}" </>`);
  expect(await inTrees(named(element(bytes)), { repair: true, chunkSize: 1 })).toEqual(outcome);
});

it.each(['US-ASCII', 'ascii'])('advises UTF-8 for good UTF-8 that declares %s', async (label) => {
  const prolog = `<?xml version="1.0" encoding="${label}"?>`;
  const good = element('caf\xc3\xa9', prolog);
  for (const outcome of [whole(good), await inTrees(named(good), { repair: true })])
    expect(outcome.error?.message).toContain('--encoding utf-8');
  expect(whole(element('caf\xe9', prolog)).error?.message).toContain('name it with --encoding');
});
