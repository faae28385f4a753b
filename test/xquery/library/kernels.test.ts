/** A kernel must give what its function gives, on every argument that its description admits. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TwigError } from '../../../errors.js';
import type { CallContext } from '../../../xquery/functions/context.js';
import { applyKernel, boxResult, type Kernel, type KernelParameter } from '../../../xquery/functions/kernel.js';
import { callFunction, FN_NAMESPACE, functionNames, lookupFunction } from '../../../xquery/functions/registry.js';
import { stringOf, xsDouble, xsInteger, xsString, xsUntyped, type Atomic } from '../../../xquery/model/item.js';
import { CODEPOINT_COLLATION } from '../../../xquery/operators/collation.js';
import { toDouble } from '../../../xquery/types/numeric.js';
import { tryParseDouble } from '../../../xquery/types/values/double.js';
import { tryParseSafeInteger } from '../../../xquery/types/values/integer.js';
import { fails, testRows } from './rows.js';

const XS = 'http://www.w3.org/2001/XMLSchema';
const context = { defaultCollation: CODEPOINT_COLLATION, namespaces: new Map() } as unknown as CallContext;

const names = [FN_NAMESPACE, `${FN_NAMESPACE}/math`].flatMap((uri) => functionNames(uri).map((name) => [uri, name]));
names.push(...['string', 'double', 'integer', 'boolean'].map((name) => [XS, name]));
const definitions = names.flatMap(([uri, name]) =>
  [false, true].flatMap((xpath1) =>
    [0, 1, 2, 3, 4]
      .map((arity) => lookupFunction(uri, name.replace(/^\w+:/, ''), arity, { xpath1 }))
      .filter((found) => found?.kernel),
  ),
);

const TEXTS = [
  '',
  'a',
  'i',
  'a b',
  ' 12 ',
  '-0',
  '1.50',
  '1e3',
  'true',
  'é😀a',
  '\\s+',
  '(a)',
  '$1',
  '99999999999999999999',
];
const NUMBERS = [0, -0, 1, 2, 2.5, -1.5, 0.5, NaN, Infinity];

function admitted({ type, coerces, whenEmpty }: KernelParameter): fc.Arbitrary<Atomic[]> {
  const own = type === 'string' ? [...TEXTS.map(xsString), ...TEXTS.map(xsUntyped)] : NUMBERS.map(xsDouble);
  const values = [...own, ...(coerces ? [xsInteger(2), xsDouble(1e7)] : [])].map((value) => [value]);
  return fc.constantFrom(...values, ...(whenEmpty === 'decline' ? [] : [[], [], []]));
}

/** As the planner would run it. */
function byKernel(kernel: Kernel, args: Atomic[][]) {
  if (args.some((argument, i) => argument.length === 0 && kernel.parameters[i].whenEmpty === 'empty')) return [];
  const values = args.map(([value], i) => {
    if (!value) return '';
    return kernel.parameters[i].type === 'string' ? stringOf(value) : toDouble(value);
  });
  const result = applyKernel(kernel, values);
  return result === undefined ? undefined : boxResult(kernel, result);
}

function orCode(run: () => unknown): unknown {
  try {
    return run();
  } catch (error) {
    if (error instanceof TwigError) return error.code;
    throw error;
  }
}

test('kernels agree with their functions', () => {
  expect(definitions.length).toBeGreaterThan(80);
  for (const definition of definitions) {
    const kernel = definition!.kernel!;
    for (const args of fc.sample(fc.tuple(...kernel.parameters.map(admitted)), { numRuns: 60, seed: 1 })) {
      const fast = orCode(() => byKernel(kernel, args));
      if (fast === undefined) continue;
      const call = `${definition!.name}(${args.map((argument) => argument.map(stringOf))})`;
      expect(fast, call).toEqual(orCode(() => callFunction(definition!, args, context)));
    }
  }
});

test('a kernel is described by its signature, and is absent where an argument is beyond it', () => {
  const kernelOf = (name: string, arity: number, xpath1 = false) =>
    lookupFunction(FN_NAMESPACE, name, arity, { xpath1 })!.kernel;
  expect(kernelOf('substring', 2)!.parameters).toEqual([
    { type: 'string', coerces: false, whenEmpty: 'blank' },
    { type: 'double', coerces: true, whenEmpty: 'decline' },
  ]);
  expect(kernelOf('round', 1)!.parameters).toEqual([{ type: 'double', coerces: false, whenEmpty: 'empty' }]);
  expect(kernelOf('tokenize', 1)).toMatchObject({ returns: 'string', many: true });
  expect(kernelOf('contains', 2, true)).toMatchObject({ returns: 'boolean', needsCodepointCollation: true });
  expect([kernelOf('contains', 3), kernelOf('round', 2), kernelOf('number', 1, true)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test('short numbers are read as JavaScript reads them', () => {
  for (const text of fc.sample(fc.stringMatching(/^[+-]?\d{0,9}\.?\d{0,9}$/), { numRuns: 5000, seed: 1 })) {
    expect(tryParseDouble(text), text).toBe(/\d/.test(text) ? Number(text) : undefined);
    expect(tryParseSafeInteger(text), text).toBe(/^[+-]?\d{1,15}$/.test(text) ? Number(text) + 0 : undefined);
  }
});

testRows([
  ['concat(1, (), "a", 2.50, 1e7, true())', '1a2.51.0E7true'],
  ['string-join(tokenize(",a,,b,", ","), "|")', '|a||b|'],
  ['string-join(tokenize("a1b22😀", "[^a-z😀]+"), "|")', 'a|b|😀'],
  ['string-join(tokenize("a-b+c", "(-)|(\\+)"), "|")', 'a|b|c'],
  ['string-join(tokenize("aXbxc", "x", "i"), "|")', 'a|b|c'],
  ['tokenize("a&#10;b", "^b?$|^x", "m")', fails('FORX0003')],
  ['replace("ab", "(a)", "$1$1"), replace("ab", "a", "$1$1"), replace("ab", "a", "$1$1", "q")', 'aab b $1$1b'],
]);
