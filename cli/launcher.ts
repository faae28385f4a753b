#!/usr/bin/env node
/**
 * The executable. Most of a short command's time would go into finding and compiling code, so the command is one
 * script, and the first query or load keeps V8's compiled form of it for later runs. That cache is only ever a gain in time:
 * if it is absent, refused by V8 or cannot be written, the script is compiled as usual.
 * It is built as CommonJS, which spares the loader of ES modules.
 */
import { accessSync, constants, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

/** The build puts in the script's file name. It has a hash of the content, since V8 compares only the length. */
declare const COMMAND_SCRIPT: string;

const SHORT_RUN_MICROSECONDS = 1_500_000;

const filename = `${__dirname}/${COMMAND_SCRIPT}`;
const [, , command, source] = process.argv;
/** Loading, asking a store, asking XML and using the network each run other code. The other commands share the caches that queries write. */
const purpose = command === 'load' ? 'load' : existsSync(`${source}/TWIGDB`) ? 'store' : 'xml';
const cacheFile = `${filename}.${purpose}${source?.includes('://') ? '-remote' : ''}-${process.version}-${process.arch}.cache`;

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cacheFile);
  } catch {
    return undefined;
  }
}

function writeCache(): void {
  const draft = `${cacheFile}.${process.pid}.cache`;
  try {
    accessSync(__dirname, constants.W_OK);
    try {
      writeFileSync(draft, script.createCachedData(), { flush: true });
      renameSync(draft, cacheFile);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // The package may be installed where it cannot write.
  }
}

// npm only warns of a version that `engines` excludes, and the script cannot start without this function.
if (typeof process.getBuiltinModule !== 'function') {
  console.error(`twigdb needs Node 20.19, or 22.12 or later, and this is Node ${process.versions.node}.`);
  process.exit(1);
}

const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readCache() });
if (script.cachedDataRejected !== false && (command === 'load' || command === 'query')) {
  // In a long run V8 drops the compiled form of what ran only at the start, which is what the cache is for.
  process.on('exit', (status) => status === 0 && process.cpuUsage().user < SHORT_RUN_MICROSECONDS && writeCache());
}
script.runInThisContext()(require);
