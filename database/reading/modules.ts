/** Finds the library modules of a query among those that the caller gives, and in the one folder that it allows. */
import { realpathSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { readQueryFile } from '../../basics/query-file.js';
import { TwigError } from '../../errors.js';
import type { ModuleFinder, ModuleText } from '../../xquery/syntax/module.js';
import type { ModuleOptions } from '../types/query.js';

export function moduleFinder({ modules = {}, moduleRoot }: ModuleOptions): ModuleFinder {
  return (uri, locations, importer) => {
    if (Object.hasOwn(modules, uri)) {
      const texts = [modules[uri]].flat();
      return texts.map((text, i) => ({ name: texts.length > 1 ? `${uri}[${i}]` : uri, text }));
    }
    if (moduleRoot === undefined) return [];
    // Only a file has an absolute path as its name. Any other importer stands in the folder itself.
    const isFile =
      importer !== null && isAbsolute(importer) && !Object.hasOwn(modules, importer.replace(/\[\d+\]$/, ''));
    return locations.map((location) => readModule(location, moduleRoot, isFile ? importer : null));
  };
}

function isWithin(folder: string, file: string): boolean {
  const way = relative(folder, file);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function readModule(location: string, folder: string, importer: string | null): ModuleText {
  const refuse = (reason: string): TwigError => new TwigError('XQST0059', `Cannot import "${location}": ${reason}.`);
  const outside = (): TwigError => refuse(`modules are read only from files in and below ${resolve(folder)}`);
  let file: string;
  try {
    const root = realpathSync(folder);
    const url = isAbsolute(location)
      ? pathToFileURL(location)
      : new URL(location, pathToFileURL(importer ?? join(root, sep)));
    if (url.protocol !== 'file:' || url.host !== pathToFileURL(root).host) throw outside();
    const named = fileURLToPath(url);
    // Before any look at it, so that the answer does not tell what exists elsewhere.
    if (!isWithin(root, named) && !isWithin(resolve(folder), named)) throw outside();
    file = realpathSync(named);
    if (!isWithin(root, file)) throw outside();
    if (!statSync(file).isFile()) throw refuse('it is not a file');
  } catch (error) {
    if (error instanceof TwigError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    throw refuse(
      code === 'ENOENT' ? `there is no such file in ${resolve(importer ?? join(folder, 'query'), '..')}` : message,
    );
  }
  return {
    name: file,
    text: readQueryFile(file, (how) => new TwigError('XQST0059', `Cannot read the module ${file} ${how}`)),
  };
}
