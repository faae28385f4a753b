/** What one run of the benchmark was asked to do, and where its files are. */
import path from 'node:path';
import { parseArgs } from 'node:util';

export const ROOT = path.join(import.meta.dirname, '..');
export const MEASUREMENTS = path.join(ROOT, 'docs/measurements.md');

/** A fault in the set-up, which is reported without a stack. */
export class SetupError extends Error {}

/** How long queries are timed beside the peers. */
export interface Pace {
  /** Seconds for which a query is repeated. */
  readonly repeat: number;
  /** Seconds after which one run of a query is given up. */
  readonly limit: number;
}

export interface Settings extends Pace {
  readonly sections: readonly string[];
  readonly document?: string;
  readonly queries?: string;
  readonly answers?: string;
  readonly only?: RegExp;
  /** Takes the place of `repeat` where twigdb is compared with itself. */
  readonly briefRepeat: number;
  /** The everyday queries are many, so their defaults are shorter. */
  readonly everyday: Pace;
  readonly loads: number;
  readonly ours: boolean;
  readonly quick: boolean;
  readonly help: boolean;
  readonly shared: string;
  readonly out: string;
  readonly page: string;
}

export const FLAGS = `  --document FILE     any XML document, also gzipped, for the section "custom"
  --queries FILE      its queries: an id, a tab and a query on each line
  --answers FILE      their answers: id, bytes and SHA-256 on each line
  --only REGEX        only the queries whose id matches
  --ours              run no peer; ratios use the peers' last stored figures
  --quick             small inputs and single runs, to try the benchmark itself
  --repeat S          seconds to repeat each query beside the peers (2; everyday 0.5)
  --brief-repeat S    the same where twigdb is compared with itself (0.4)
  --limit S           whole seconds after which a query is given up (20; everyday 5)
  --loads N           runs of each process in the sections "load" and "question" (3)
  --shared DIR        documents, workloads and the peers' timers (../shared)
  --out DIR           cached inputs, stores and figures (out/bench)
  --page FILE         the page to rewrite (docs/measurements.md)`;

const TEXT = { type: 'string' } as const;
const SWITCH = { type: 'boolean', default: false } as const;
const OPTIONS = {
  document: TEXT,
  queries: TEXT,
  answers: TEXT,
  only: TEXT,
  repeat: TEXT,
  'brief-repeat': TEXT,
  limit: TEXT,
  loads: TEXT,
  shared: TEXT,
  out: TEXT,
  page: TEXT,
  ours: SWITCH,
  quick: SWITCH,
  help: SWITCH,
};

export function parseSettings(args: string[]): Settings {
  const { values, positionals } = asSetupError(() => parseArgs({ args, options: OPTIONS, allowPositionals: true }));
  const { document, queries, answers, only, ours, quick, help } = values;
  if ((document === undefined) !== (queries === undefined)) {
    throw new SetupError('Give --document and --queries together.');
  }
  const out = path.resolve(values.out ?? path.join(ROOT, 'out/bench'));
  const pace = (repeat: string, limit: string): Pace => ({
    repeat: seconds('--repeat', values.repeat ?? (quick ? '0' : repeat)),
    limit: wholeNumber('--limit', values.limit ?? limit),
  });
  return {
    sections: document === undefined ? positionals : ['custom', ...positionals],
    document: document && path.resolve(document),
    queries: queries && path.resolve(queries),
    answers: answers && path.resolve(answers),
    only: only === undefined ? undefined : asSetupError(() => new RegExp(only)),
    ...pace('2', '20'),
    everyday: pace('0.5', '5'),
    briefRepeat: seconds('--brief-repeat', values['brief-repeat'] ?? (quick ? '0' : '0.4')),
    loads: wholeNumber('--loads', values.loads ?? (quick ? '1' : '3')),
    ours,
    quick,
    help,
    shared: path.resolve(values.shared ?? path.join(ROOT, '../shared')),
    out: quick ? path.join(out, 'quick') : out,
    page: path.resolve(values.page ?? MEASUREMENTS),
  };
}

function seconds(flag: string, text: string): number {
  if (!/^\d*\.?\d+$/.test(text)) throw new SetupError(`${flag} takes a number of seconds, not "${text}".`);
  return Number(text);
}

function wholeNumber(flag: string, text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new SetupError(`${flag} takes a whole number from 1 up, not "${text}".`);
  return Number(text);
}

function asSetupError<Value>(parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    throw new SetupError((error as Error).message);
  }
}
