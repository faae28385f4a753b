/** Which cases apply: those that allow XQuery 3.1 and need no optional feature. Nothing is excused by its name. */
import type { TestCase } from './catalog.js';
import { attribute, children, type Element } from './markup.js';

/** The values that hold, by type of dependency. */
const HOLDS: Readonly<Record<string, readonly string[]>> = {
  spec: ['XQ10+', 'XQ30+', 'XQ31+', 'XQ31'],
  feature: [
    'higherOrderFunctions',
    'moduleImport',
    'serialization',
    'simple-uca-fallback',
    'advanced-uca-fallback',
    'infoset-dtd',
    'olson-timezone',
    'arbitraryPrecisionDecimal',
  ],
  'xml-version': ['1.0', '1.0:5+'],
  'xsd-version': ['1.0'],
  language: ['en'],
  'default-language': ['en'],
  limits: ['year_lt_0'],
  'unicode-normalization-form': ['NFD', 'NFKC', 'NFKD'],
};

function allows(dependency: Element, values: readonly string[]): boolean {
  const holds = attribute(dependency, 'value')!
    .split(/\s+/)
    .some((value) => values.includes(value));
  return holds === (attribute(dependency, 'satisfied') !== 'false');
}

function needsSchema(environment: Element): boolean {
  const validated = (source: Element) => ['strict', 'lax'].includes(attribute(source, 'validation') ?? '');
  return children(environment, 'schema').length > 0 || children(environment, 'source').some(validated);
}

export function applies({ dependencies, environment }: TestCase): boolean {
  if (environment && needsSchema(environment.element)) return false;
  return dependencies.every((dependency) => allows(dependency, HOLDS[attribute(dependency, 'type')!] ?? []));
}

export function allowsXQuery1({ dependencies }: TestCase): boolean {
  return dependencies.every((each) => attribute(each, 'type') !== 'spec' || allows(each, ['XQ10+', 'XQ10']));
}

const EVERYDAY_SETS = new RegExp(
  '^(prod-(GroupByClause|CountClause|AllowingEmpty|SwitchExpr|TryCatchExpr|EQName|ArrowPostfix|MapConstructor)' +
    '|prod-.*(ArrayConstructor|Lookup)|op-bang|op-concat|fn-format-number|(math|map|array)-.*)$',
);

/** The sets that cover the supported part of XQuery 3.1. */
export function isEverydaySet(set: string): boolean {
  return EVERYDAY_SETS.test(set);
}
