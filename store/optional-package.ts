import { createRequire } from 'node:module';
import { TwigError } from '../errors.js';
import { codeOf } from './failures.js';

/** Loads one of the packages that only some users need. `all` are those that `purpose` takes. */
export function optionalPackage<Package>(name: string, purpose: string, all = name): Package {
  const require = createRequire(import.meta.url);
  try {
    require.resolve(name);
  } catch (cause) {
    if (codeOf(cause) !== 'MODULE_NOT_FOUND') throw cause;
    const advice = `Install it beside twigdb, with -g if twigdb is global: npm install ${all}`;
    throw new TwigError('UNSUPPORTED', `${purpose} needs the package ${name}. ${advice}`);
  }
  return require(name) as Package;
}
