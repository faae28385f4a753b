/** Loads the inputs of a command line, with a progress bar, and tells what was skipped, repaired or doubtful. */
import { counted } from '../basics/counted.js';
import { STDIN_NAME } from '../basics/xml-file-name.js';
import type { Database, LoadOptions, LoadReport } from '../index.js';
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
  const sources = inputs.map((input) =>
    input === '-' ? { name: flags.name ?? STDIN_NAME, content: process.stdin } : input,
  );
  const bar = new ProgressBar();
  let report: LoadReport;
  try {
    report = await db.load(sources, {
      ...inputOptions(flags),
      onlyFor: flags.onlyFor,
      signal,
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
  for (const { name, error } of report.skipped) process.stderr.write(describeError(error, `skipped ${name}:`));
  return report;
}
