/** Takes work out of the start of the command that its dependencies, Node and its own unused parts would do there. */
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { root } from './publish.js';

/** Modules of Node that a dependency requires at once, but that only some commands use. */
const DEFERRED = /^(node:)?(child_process|fs\/promises)$/;

/**
 * Every record's checksum needs `crc32`, which is all that we import from zlib, and zlib loads all of Node's streams.
 * The function behind it is reached by an older way, unless that way is closed or would give a warning.
 */
const ZLIB = `
  function nativeCrc32() {
    try {
      const native = process.binding.name === 'binding' && process.binding('zlib').crc32;
      if (native('123456789', 0) === 0xcbf43926) return native;
    } catch {}
    return process.getBuiltinModule('node:zlib').crc32;
  }
  const native = nativeCrc32();
  export const crc32 = (data, value = 0) => native(data, value);`;

function standIn(name) {
  // Our only use of this one is to make a `require`, which the script has already.
  if (name === 'node:module') return 'export const createRequire = () => require;';
  if (name === 'node:zlib') return ZLIB;
  const exported = (key) => `export const ${key} = /* @__PURE__ */ (() => builtin.${key})();`;
  const keys = Object.keys(process.getBuiltinModule(name));
  return `const builtin = process.getBuiltinModule('${name}'); export default builtin; ${keys.map(exported).join('')}`;
}

/** Our files and folders of which a plain query imports more than it calls. Each is set up, with all that only it imports, at its first call. */
const ON_FIRST_CALL = [
  'cli/commands/',
  'database/check-xml.ts',
  'database/question.ts',
  'database/tables/sql.ts',
  'database/worker.ts',
  'database/reach.ts',
  'planner/operators/tuples/windows/windows.ts',
  'planner/physical/describe.ts',
  'xml/input/compression/bzip2.ts',
  'xml/input/compression/xz.ts',
  'xml/parse.ts',
  'xquery/operators/collations/uca.ts',
  'xquery/regex/compile.ts',
  'xquery/serialize/serializer.ts',
];

/** It has only the file's functions, so the build fails if anything else is imported from it. */
function callingLater(file) {
  const names = Array.from(
    readFileSync(file, 'utf8').matchAll(/^export (?:async )?function\*? (\w+)/gm),
    ([, name]) => name,
  );
  const forward = (name) =>
    `export function ${name}(...args) { return require(${JSON.stringify(file)}).${name}(...args); }`;
  return [...new Set(names)].map(forward).join('\n');
}

export const quickStart = {
  name: 'quick-start',
  setup(build) {
    build.onResolve({ filter: DEFERRED }, ({ path: name, importer }) =>
      importer.includes('node_modules') ? { path: name, namespace: 'deferred' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'deferred' }, ({ path: name }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, key) => process.getBuiltinModule('${name}')[key] });`,
    }));

    build.onResolve({ filter: /^\.\.?\/.*\.js$/ }, ({ path: name, resolveDir, kind }) => {
      const file = path.relative(root, path.resolve(resolveDir, name.replace(/js$/, 'ts'))).replaceAll(path.sep, '/');
      const isLater = kind === 'import-statement' && ON_FIRST_CALL.some((start) => file.startsWith(start));
      return isLater ? { path: file, namespace: 'later' } : undefined;
    });
    build.onLoad({ filter: /./, namespace: 'later' }, ({ path: file }) => ({
      contents: callingLater(path.join(root, file)),
      resolveDir: root,
    }));

    // esbuild would copy all exports of such a module for each file that imports it.
    build.onResolve({ filter: /^node:(fs|os|path|zlib|module)$/ }, ({ path: name, kind }) =>
      kind === 'import-statement' ? { path: name, namespace: 'shared' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'shared' }, ({ path: name }) => ({ contents: standIn(name) }));

    // esbuild leaves other characters than ASCII in regular expressions, and the launcher reads Latin-1, which is quicker.
    build.onEnd(({ outputFiles = [] }) => {
      const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
      for (const file of outputFiles) file.contents = Buffer.from(file.text.replace(/[\x80-\uffff]/g, escape));
    });

    // LevelDB's JavaScript is bundled. Its native half stays in the installed package, whose version is pinned.
    build.onLoad({ filter: /classic-level[\\/]binding\.js$/ }, ({ path: file }) => ({
      contents: readFileSync(file, 'utf8').replace(
        '__dirname',
        "require('node:path').dirname(require.resolve('classic-level/package.json'))",
      ),
      resolveDir: path.dirname(file),
    }));
    build.onResolve({ filter: /^classic-level\/package\.json$/ }, () => ({ external: true }));
  },
};
