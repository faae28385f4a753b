/** `twigdb check`: verifies a store, or says whether XML is well-formed. */
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { isAddress, isS3, withoutSecrets } from '../../basics/addresses.js';
import { counted } from '../../basics/counted.js';
import { isXmlFileName } from '../../basics/xml-file-name.js';
import { checkXml, TwigError, type Database } from '../../index.js';
import { addExamples } from '../examples.js';
import { expandGlobs } from '../files/globs.js';
import { refuseOverwriting } from '../files/overwriting.js';
import { isStore, namesFolder } from '../files/places.js';
import { wholeNumber } from '../flag-values.js';
import { addInputFlags, type InputFlags } from '../flags.js';
import { readInputs } from '../inputs.js';
import { writeOutput } from '../output.js';
import { withStore } from '../source.js';
import { interruptSignal } from '../terminal/interrupt.js';
import { describeError, note } from '../terminal/messages.js';

type CheckFlags = InputFlags & { readonly output?: string };

export function defineCheck(program: Command): void {
  const command = program
    .command('check')
    .description('verify a store, or say whether XML is well-formed')
    .arguments('<source...>')
    .option('-o, --output <file>', 'write to a file')
    .option('--threads <n>', 'the most threads that parse', wholeNumber(1))
    .action(check);
  addExamples(addInputFlags(command, 'When SOURCE is XML:'), ['check space.twig', 'check planets.xml recipes/']);
}

async function check(operands: string[], flags: CheckFlags): Promise<void> {
  const sources = expandGlobs(operands);
  const [source] = sources;
  const store = sources.find(isStore);
  if (store !== undefined && sources.length > 1) {
    throw new TwigError('INVALID_ARGUMENT', `${store} is a store, which must be checked alone.`);
  }
  const isFile = existsSync(source)
    ? !namesFolder(source)
    : source === '-' || (!isAddress(source) && isXmlFileName(source));
  if (sources.length > 1 || isFile) return checkInputs(sources, flags);
  try {
    await withStore(source, { readOnly: true }, (db) => checkStore(db, source, flags));
  } catch (error) {
    if (!(error instanceof TwigError) || !mayHoldXml(source, error)) throw error;
    // Where there is no XML either, a store was meant.
    await checkInputs(sources, flags).catch((other: unknown) => {
      const isEmpty = other instanceof TwigError && other.code === 'INPUT_UNREADABLE' && other.file === source;
      throw isEmpty && !flags.include ? error : other;
    });
  }
}

/** What is left of a damaged store has an error that names the file that it lacks. */
function mayHoldXml(source: string, { code, file }: TwigError): boolean {
  return isAddress(source) ? isS3(source) && code === 'STORE_NOT_FOUND' : code === 'NOT_A_STORE' && file === source;
}

async function checkStore(db: Database, store: string, flags: CheckFlags): Promise<void> {
  const { ok, documents, faults, damaged } = await db.check();
  const all = counted(documents, 'document');
  if (ok) return writeOutput([`ok: ${all}, no faults\n`], flags.output);
  process.exitCode = 1;
  const lines = [...faults, ...damaged.map((name) => `damaged: ${name}`)];
  await writeOutput([lines.map((line) => `${line}\n`).join('')], flags.output);
  const advice = `Save the others with "twigdb export ${withoutSecrets(store)} -o DIR", and load them into a new store.`;
  note(`The store has ${counted(faults.length, 'fault')}, and ${damaged.length} of ${all} cannot be read. ${advice}`);
}

async function checkInputs(inputs: string[], flags: CheckFlags): Promise<void> {
  const { output } = flags;
  refuseOverwriting(output, () => [...inputs.flatMap(filesBelow), flags.dtd]);
  const { ok, documents, failures, repairs } = await readInputs(
    inputs,
    { ...flags, skipBad: undefined },
    (sources, options) => checkXml(sources, { ...options, signal: interruptSignal() }),
  );
  const all = counted(documents, 'document');
  if (ok) return writeOutput([`ok: ${all}, well-formed${repairs.length > 0 ? ' once repaired' : ''}\n`], output);
  process.exitCode = 1;
  const findings = failures.map(({ error }) => describeError(error)).join('');
  await writeOutput([process.getBuiltinModule('node:util').stripVTControlCharacters(findings)], output);
  note(`${failures.length} of ${all} failed the check.`);
}

/** The input itself, or the XML files in a folder. */
function filesBelow(input: string): string[] {
  if (!existsSync(input) || !namesFolder(input)) return [input];
  const names = readdirSync(input, { recursive: true, encoding: 'utf8' });
  return names.filter(isXmlFileName).map((name) => path.join(input, name));
}
