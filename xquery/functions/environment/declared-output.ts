/** The serialization parameters of a query's result: its declarations, over those of its `output:parameter-document`. */
import { TwigError } from '../../../errors.js';
import { parseXmlText } from '../../../xml/parse.js';
import { elementsIn, isParameterElement, parametersInElement } from '../../serialize/parameter-element.js';
import type { OutputDeclarations, SerializationParameters } from '../../serialize/parameters.js';
import { TreeBuilder } from '../../trees/tree-builder.js';
import type { CallContext } from '../context.js';
import { readResource } from './external.js';

function parametersInDocument(name: string, context: CallContext): SerializationParameters {
  const failure = (reason: string): TwigError => new TwigError('XQST0119', `The output:parameter-document ${reason}`);
  const builder = new TreeBuilder();
  try {
    parseXmlText(readResource(name, undefined, context), builder, { fragment: false });
  } catch (error) {
    throw error instanceof TwigError ? failure(`cannot be read. ${error.message}`) : error;
  }
  const [root] = elementsIn(builder.finish());
  if (!isParameterElement(root)) throw failure('must hold an output:serialization-parameters element.');
  return parametersInElement(root);
}

/** Null if the query declares nothing. */
export function declaredOutput(
  declarations: Readonly<OutputDeclarations>,
  context: CallContext,
): SerializationParameters | null {
  if (Object.keys(declarations).length === 0) return null;
  const { 'parameter-document': name, ...own } = declarations;
  return name === undefined ? own : { ...parametersInDocument(name, context), ...own };
}
