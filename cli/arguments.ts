/** A query may begin with a minus sign, which would otherwise be taken for a flag. */
import type { Command } from 'commander';

const TAKES_A_QUERY = ['query', 'explain', 'table'];
/** No flag has anything but a letter after its dashes, nor a bracket after its name. */
const NEGATION = /^-+(?:[^a-zA-Z-]|[\w:-]+\()/;

/** Moves such a query behind `--`. It is the last operand, so the order of the operands stays. */
export function protectQuery(program: Command, args: readonly string[]): readonly string[] {
  if (!TAKES_A_QUERY.includes(args[0]) || args.includes('--')) return args;
  const { options } = program.commands.find((command) => command.name() === args[0])!;
  const takesValue = (arg: string): boolean =>
    options.some(({ long, short, required }) => required && (arg === long || arg === short));
  const at = args.findIndex((arg, index) => NEGATION.test(arg) && !takesValue(args[index - 1]));
  return at < 0 ? args : [...args.toSpliced(at, 1), '--', args[at]];
}
