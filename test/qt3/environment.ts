/** Turns a case's environment into a store and the options of a query. */
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { open, type Database, type Item, type QueryOptions } from '../../index.js';
import { suiteUri, type TestCase } from './catalog.js';
import { attribute, children, type Element } from './markup.js';
import { resourcesOf } from './resources.js';

export interface Setting {
  readonly db: Database;
  readonly options: QueryOptions;
  /** Declares the environment's decimal formats and default collation, which no option can. */
  readonly prolog: string;
  readonly hasDocuments: boolean;
}

interface Source {
  readonly file: string;
  readonly name: string;
  readonly role: string;
}

/** A store for each distinct list of documents, so that a case sees its own documents and no others. */
export class Stores {
  readonly #folder = mkdtempSync(join(tmpdir(), 'twigdb-qt3-'));
  readonly #stores = new Map<string, Database>();

  async holding(sources: readonly Source[]): Promise<Database> {
    const documents = new Map(sources.map(({ name, file }) => [name, file]));
    const key = JSON.stringify([...documents]);
    const known = this.#stores.get(key);
    if (known) return known;
    const db = await open(mkdtempSync(join(this.#folder, 'store-')));
    try {
      for (const [name, file] of documents) await db.load(file, { name, skipBad: true });
    } catch (error) {
      await db.close();
      throw error;
    }
    this.#stores.set(key, db);
    return db;
  }

  async close(): Promise<void> {
    for (const db of this.#stores.values()) await db.close();
    rmSync(this.#folder, { recursive: true, force: true });
  }
}

export async function prepare(testCase: TestCase, stores: Stores): Promise<Setting> {
  const { environment, baseUri, modules } = testCase;
  const parts = (local: string) => (environment ? children(environment.element, local) : []);
  const declaredBase = parts('static-base-uri').map((each) => attribute(each, 'uri'))[0] ?? baseUri;
  const staticBase = declaredBase === '#UNDEFINED' ? undefined : declaredBase;
  // The documents of a named collection are those below its name.
  const sourceIn =
    (collection: string | undefined) =>
    (source: Element): Source => {
      const file = join(environment!.folder, attribute(source, 'file')!);
      const uri = attribute(source, 'uri') ?? (collection ? `${collection}/${basename(file)}` : suiteUri(file));
      return { file, name: new URL(uri, baseUri).href, role: attribute(source, 'role') ?? '' };
    };
  const collected = parts('collection').flatMap((each) =>
    children(each, 'source').map(sourceIn(attribute(each, 'uri'))),
  );
  const listed = [...parts('source').map(sourceIn(undefined)), ...collected];
  // A shared environment may list a file that this copy of the suite lacks. Only the cases that use it should fail.
  const sources = listed.filter(({ file }) => existsSync(file));
  const db = await stores.holding(sources);
  const namespaces = Object.fromEntries(
    parts('namespace').map((each) => [attribute(each, 'prefix'), attribute(each, 'uri')]),
  );
  const variables: Record<string, Item[]> = {};
  for (const { name, role } of sources) {
    if (role.startsWith('$')) variables[role.slice(1)] = await db.query('.', { document: name }).items();
  }
  for (const param of parts('param')) {
    const value = db.query(attribute(param, 'select')!, { document: null });
    variables[expandedName(param, attribute(param, 'name')!)] = await value.items();
  }
  const [focus] = parts('context-item');
  const start = focus
    ? { context: (await db.query(attribute(focus, 'select')!, { document: null }).items())[0] }
    : { document: sources.find(({ role }) => role === '.')?.name ?? null };
  return {
    db,
    options: {
      ...start,
      modules,
      namespaces,
      variables,
      baseUri: staticBase,
      resources: resourcesOf(testCase, staticBase),
    },
    prolog: [...parts('decimal-format').map(declareFormat), ...parts('collation').map(declareCollation)].join(''),
    hasDocuments: sources.length > 0,
  };
}

function expandedName(scope: Element, name: string): string {
  return name.replace(/^(.*):/, (_, prefix: string) => `Q{${scope.namespaces[`xmlns:${prefix}`]}}`);
}

function declareCollation(collation: Element): string {
  return attribute(collation, 'default') === 'true'
    ? `declare default collation "${attribute(collation, 'uri')}";`
    : '';
}

function declareFormat(format: Element): string {
  const name = attribute(format, 'name');
  const properties = format.attributes
    .filter((each) => each.name !== 'name')
    .map(({ name, value }) => `${name}="${value.replaceAll('&', '&amp;').replaceAll('"', '""')}"`);
  return `declare ${name ? `decimal-format ${expandedName(format, name)}` : 'default decimal-format'} ${properties.join(' ')};`;
}
