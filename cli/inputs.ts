/** Reads the inputs of a command line, with a progress bar, and tells what was skipped, repaired or doubtful. */
import { counted } from '../basics/counted.js';
import { STDIN_NAME } from '../basics/xml-file-name.js';
import type { Database, LoadOptions, LoadReport, Source } from '../index.js';
import type { InputFlags } from './flags.js';
import { inputOptions } from './library-options.js';
import { describeError, describePlace, warn } from './terminal/messages.js';
import { ProgressBar, progressLine } from './terminal/progress.js';

export async function loadInputs(
  db: Database,
  inputs: readonly string[],
  flags: InputFlags & Pick<LoadOptions, 'onlyFor'>,
  signal: AbortSignal,
): Promise<LoadReport> {
  const report = await readInputs(inputs, flags, (sources, options) =>
    db.load(sources, { ...options, onlyFor: flags.onlyFor, signal }),
  );
  for (const { name, error } of report.skipped) process.stderr.write(describeError(error, `skipped ${name}:`));
  return report;
}

export async function readInputs<Report extends Pick<LoadReport, 'warnings' | 'repairs'>>(
  inputs: readonly string[],
  flags: InputFlags,
  read: (sources: Source[], options: LoadOptions) => Promise<Report>,
): Promise<Report> {
  const sources = inputs.map((input) =>
    input === '-' ? { name: flags.name ?? STDIN_NAME, content: process.stdin } : input,
  );
  const bar = new ProgressBar();
  let report: Report;
  try {
    report = await read(sources, {
      ...inputOptions(flags),
      onProgress: (progress) => bar.update((milliseconds) => progressLine(progress, milliseconds)),
    });
  } finally {
    bar.clear();
    // A load that failed may have left a read waiting, which would keep the process alive.
    if (inputs.includes('-')) process.stdin.destroy();
  }
  for (const { file, message } of report.warnings) warn(`${file}: ${message}`);
  for (const repair of report.repairs)
    warn(`${repair.message}: ${counted(repair.count, 'time')}, first at ${describePlace(repair)}`);
  return report;
}
