#!/usr/bin/env node
/**
 * The executable. Most of a short command's time would go into finding and compiling code, so the command is one
 * script, and the first query keeps V8's compiled form of it for later runs. That cache is only ever a gain in time:
 * if it is absent, refused by V8 or cannot be written, the script is compiled as usual.
 */

/** The build puts in the script's file name. It has a hash of the content, since V8 compares only the length. */
declare const COMMAND_SCRIPT: string;

// An import would evaluate every lazy export of these modules.
const fs = process.getBuiltinModule('node:fs');
const { Script } = process.getBuiltinModule('node:vm');
const { createRequire } = process.getBuiltinModule('node:module');

const filename = `${import.meta.dirname}/${COMMAND_SCRIPT}`;
const cacheFile = `${filename}.${process.version}-${process.arch}.cache`;

function readCache(): Buffer | undefined {
  try {
    return fs.readFileSync(cacheFile);
  } catch {
    return undefined;
  }
}

function writeCache(): void {
  const draft = `${cacheFile}.${process.pid}.cache`;
  try {
    fs.accessSync(import.meta.dirname, fs.constants.W_OK);
    try {
      fs.writeFileSync(draft, script.createCachedData(), { flush: true });
      fs.renameSync(draft, cacheFile);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  } catch {
    // The package may be installed where it cannot write.
  }
}

const script = new Script(fs.readFileSync(filename, 'utf8'), { filename, cachedData: readCache() });
if (script.cachedDataRejected !== false && process.argv[2] === 'query') {
  process.on('exit', (status) => status === 0 && writeCache());
}
script.runInThisContext()(createRequire(filename), import.meta);

export {};
