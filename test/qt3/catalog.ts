/** Reads the W3C's QT3 catalog into test cases. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attribute, children, parseMarkup, textOf, type Element } from './markup.js';

const SUITE = fileURLToPath(new URL('../../../shared/suites/qt3', import.meta.url));
const CATALOG = join(SUITE, 'catalog.xml');

export const suiteIsPresent = existsSync(CATALOG);

/** An element of the suite, with the folder that its file names are relative to. */
export interface Located {
  readonly element: Element;
  readonly folder: string;
}

export interface TestCase {
  readonly set: string;
  readonly name: string;
  readonly query: string;
  /** Stands for the URI of the set's file. */
  readonly baseUri: string;
  /** The set's and the case's own. */
  readonly dependencies: readonly Element[];
  readonly environment: Located | null;
  /** The texts of library modules, by namespace. */
  readonly modules: Readonly<Record<string, string[]>>;
  readonly assertion: Located;
}

export function suiteUri(file: string): string {
  return `http://www.w3.org/fots/${relative(SUITE, file)}`;
}

/** The reverse. Null for a URI outside the suite. */
export function suiteFile(uri: string): string | null {
  const root = suiteUri(SUITE);
  return uri.startsWith(root) ? join(SUITE, uri.slice(root.length)) : null;
}

/** The element's text, or that of the file which it names. */
export function contentOf({ element, folder }: Located): string {
  const file = attribute(element, 'file');
  return file === undefined ? textOf(element) : readFileSync(join(folder, file), 'utf8');
}

function readRoot(file: string): Element {
  return children(parseMarkup(readFileSync(file, 'utf8')))[0];
}

function environmentsOf(root: Element, folder: string): [string | undefined, Located][] {
  return children(root, 'environment').map((element) => [attribute(element, 'name'), { element, folder }]);
}

function modulesOf(testCase: Element, folder: string): Record<string, string[]> {
  const modules: Record<string, string[]> = {};
  for (const element of children(testCase, 'module')) {
    if (!existsSync(join(folder, attribute(element, 'file')!))) continue;
    (modules[attribute(element, 'uri')!] ??= []).push(contentOf({ element, folder }));
  }
  return modules;
}

export function* readCases(wanted: (set: string) => boolean = () => true): Generator<TestCase> {
  const catalog = readRoot(CATALOG);
  for (const entry of children(catalog, 'test-set')) {
    const set = attribute(entry, 'name')!;
    const file = join(SUITE, attribute(entry, 'file')!);
    if (!wanted(set) || !existsSync(file)) continue;
    const root = readRoot(file);
    const folder = dirname(file);
    const environments = new Map([...environmentsOf(catalog, SUITE), ...environmentsOf(root, folder)]);
    for (const element of children(root, 'test-case')) {
      const [own] = children(element, 'environment');
      yield {
        set,
        name: attribute(element, 'name')!,
        query: contentOf({ element: children(element, 'test')[0], folder }),
        baseUri: suiteUri(file),
        dependencies: [...children(root, 'dependency'), ...children(element, 'dependency')],
        environment: own
          ? (attribute(own, 'ref') && environments.get(attribute(own, 'ref'))) || { element: own, folder }
          : null,
        modules: modulesOf(element, folder),
        assertion: { element: children(children(element, 'result')[0])[0], folder },
      };
    }
  }
}
