/** `declare option`. Only the options of serialization have an effect (XQuery 3.1, section 2.2.4). */
import { TwigError } from '../../../errors.js';
import { collapseWhitespace } from '../../model/whitespace.js';
import {
  isParameterName,
  OUTPUT_NAMESPACE,
  PARAMETER_KINDS,
  parseParameter,
  setParameter,
  type OutputDeclarations,
} from '../../serialize/parameters.js';
import { parseString } from '../grammar/literals.js';
import { parseName } from '../names.js';
import type { Parser } from '../parser.js';

/** Reads what follows `declare option`. `output` is null in a library module, which may not declare any. */
export function parseOption(p: Parser, output: OutputDeclarations | null): void {
  const offset = p.skip();
  const { uri, local } = parseName(p, 'other', 'the name of an option');
  const text = parseString(p);
  if (uri !== OUTPUT_NAMESPACE) return;
  if (!output)
    return p.report('XQST0108', 'Only the query itself can declare output options. Move this there.', offset);
  if (Object.hasOwn(output, local)) p.report('XQST0110', `The option output:${local} is declared twice.`, offset);
  if (local === 'parameter-document') {
    output[local] = collapseWhitespace(text);
  } else if (local === 'use-character-maps') {
    p.report('XQST0109', 'Character maps cannot be declared here. Put them in an output:parameter-document.', offset);
  } else if (!isParameterName(local)) {
    p.report(
      'XQST0109',
      `There is no option output:${local}. There are ${Object.keys(PARAMETER_KINDS).join(', ')}.`,
      offset,
    );
  } else {
    try {
      setParameter(output, local, parseParameter(local, text, p.namespaces.resolve));
    } catch (error) {
      if (!(error instanceof TwigError)) throw error;
      p.report(error.code, error.message, offset);
    }
  }
}
