/** The caller's JavaScript functions, as a query calls them. */
import { TwigError } from '../../errors.js';
import { JsonStyle } from '../../reconstruct/json/json-style.js';
import { itemToValue } from '../../reconstruct/json/plain-values.js';
import { newTally } from '../../reconstruct/tally.js';
import type { Item, Sequence } from '../../xquery/model/item.js';
import type { HostFunction } from '../../xquery/syntax/module.js';
import type { QueryFunction, QueryOptions } from '../types/query.js';
import type { ResultItem } from './result-item.js';
import { toSequence } from './variables.js';

export function hostFunctions(options: QueryOptions, unwrap: (item: ResultItem) => Item): Map<string, HostFunction> {
  const { functions = {}, types, mixed } = options;
  const toValue = (item: Item): unknown => itemToValue(item, new JsonStyle({ types, mixed }, newTally()));
  const toArgument = (items: Sequence): unknown => {
    if (items.length === 0) return null;
    return items.length === 1 ? toValue(items[0]) : items.map(toValue);
  };
  return new Map(
    Object.entries(functions).map(([name, call]) => [
      name,
      (args) => toSequence(`The result of ${name}()`, callNow(name, call, args.map(toArgument)), unwrap),
    ]),
  );
}

function callNow(name: string, call: QueryFunction, args: readonly unknown[]): unknown {
  let result: unknown;
  try {
    // eslint-disable-next-line no-restricted-syntax -- there are only as many as the query writes
    result = Reflect.apply(call, undefined, args);
  } catch (cause) {
    throw new TwigError('FOER0000', `${name}() threw: ${cause instanceof Error ? cause.message : String(cause)}`, {
      cause,
    });
  }
  if (typeof (result as PromiseLike<unknown> | null)?.then !== 'function') return result;
  // Nobody will wait for it, and its rejection must not end the process.
  Promise.resolve(result).catch(() => {});
  const advice = 'Await what it needs before the query, and pass that in a variable.';
  throw new TwigError(
    'INVALID_ARGUMENT',
    `${name}() returned a promise, but a query's functions must be synchronous. ${advice}`,
  );
}
