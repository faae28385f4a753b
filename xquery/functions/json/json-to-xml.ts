/** `fn:json-to-xml` (Functions and Operators 3.1, section 17.5.3). */
import { TwigError } from '../../../errors.js';
import { DOCUMENT } from '../../../xml/node-kind.js';
import { EMPTY } from '../../model/item.js';
import { ConstructedNode } from '../../trees/constructed-node.js';
import { XS_BOOLEAN } from '../../types/atomic-type.js';
import { textOf } from '../arguments.js';
import type { Library } from '../definition.js';
import { duplicateKey, duplicatesOption, option } from '../options.js';
import { declareResultNamespace, resultElement, setAttribute } from '../result-elements.js';
import { JsonParser, jsonReading, type JsonBuilder } from './json-parser.js';

function elementBuilder(duplicates: string, escape: boolean): JsonBuilder<ConstructedNode> {
  const isEscaped = (text: string): boolean => escape && text.includes('\\');
  const element = (type: string, key: string | null, children: readonly ConstructedNode[] = []): ConstructedNode => {
    const made = resultElement(type);
    if (key !== null) setAttribute(made, 'key', key);
    if (key !== null && isEscaped(key)) setAttribute(made, 'escaped-key', 'true');
    for (const child of children) made.append(child);
    return made;
  };
  return {
    array: (members, key) => element('array', key, members),
    map(entries, key) {
      const seen = new Set<string>();
      const kept = entries.filter(([name]) => {
        if (duplicates === 'retain' || seen.size < seen.add(name).size) return true;
        if (duplicates === 'reject') throw duplicateKey(name);
        return false;
      });
      return element(
        'map',
        key,
        kept.map(([, value]) => value),
      );
    },
    leaf(type, text, key) {
      const made = element(type, key);
      if (isEscaped(text)) setAttribute(made, 'escaped', 'true');
      made.appendText(text);
      return made;
    },
  };
}

export const JSON_TO_XML: Library = {
  'volatile fn:json-to-xml(xs:string?, [map(*)]) as document-node()?': ([text, options], context) => {
    const duplicates = duplicatesOption(options, ['retain', 'use-first', 'reject']);
    const reading = jsonReading(options);
    if (option<boolean>(options, 'validate', XS_BOOLEAN)) {
      throw new TwigError('FOJS0004', 'There are no schemas to validate by. Leave out the option "validate".');
    }
    if (text.length === 0) return EMPTY;

    const root = new JsonParser(textOf(text), reading, elementBuilder(duplicates, reading.escape)).parse();
    const document = new ConstructedNode(DOCUMENT, null);
    document.baseUri = context.baseUri;
    document.append(declareResultNamespace(root));
    return [document];
  },
};
