/** Translates flags into the library's options. */
import { dirname } from 'node:path';
import type { Database, Item, LoadOptions, OnlyQuery, OpenOptions, QueryOptions } from '../index.js';
import { readResources } from './files/resources.js';
import type { InputFlags, LockFlags, QueryFlags } from './flags.js';

/** The flags of `addInputFlags`, out of all that a command was given. */
export function inputOptions(flags: InputFlags): LoadOptions {
  const { name, include, replace, skipBad, threads, parser } = flags;
  const { repair, encoding, dtd, entityRoot, xinclude, stripWhitespace } = flags;
  return {
    name,
    include,
    replace,
    skipBad,
    threads,
    parser,
    repair,
    encoding,
    dtd,
    entityRoot,
    xinclude,
    stripWhitespace,
  };
}

export function openOptions({ lockTimeout }: LockFlags): OpenOptions {
  return { lockTimeout: lockTimeout && lockTimeout * 1000 };
}

const variableName = (written: string): string => written.replace(/^\$/, '');

/** Modules are found beside the file of the query, or else in the current folder. */
function moduleRoot({ file }: QueryFlags): string {
  return dirname(file ?? '.');
}

/** For XML that is read to answer one query, or to fill one table. */
export function onlyQuery(text: string, flags: QueryFlags): OnlyQuery {
  return {
    text,
    variables: flags.var?.map(([name]) => variableName(name)),
    xpath1: flags.xpath1,
    moduleRoot: moduleRoot(flags),
  };
}

export async function queryOptions(db: Database, flags: QueryFlags, signal: AbortSignal): Promise<QueryOptions> {
  // A variable is untyped, like a value in a document, so it can be compared with both text and numbers.
  const variables: [string, Item[]][] = [];
  for (const [name, value] of flags.var ?? []) {
    const untyped = db.query('xs:untypedAtomic($value)', { document: null, variables: { value } });
    variables.push([variableName(name), await untyped.items()]);
  }
  return {
    document: flags.doc,
    variables: Object.fromEntries(variables),
    namespaces: Object.fromEntries(flags.ns ?? []),
    resources: readResources(flags.resource),
    ignoreNamespaces: flags.ignoreNs,
    xpath1: flags.xpath1,
    moduleRoot: moduleRoot(flags),
    optimize: flags.optimize,
    disable: flags.disable,
    limit: flags.limit,
    memoryBudget: flags.memoryBudget,
    threads: flags.threads,
    timeout: flags.timeout === undefined ? undefined : flags.timeout * 1000,
    signal,
    breakOnSigint: true,
  };
}
