/** Errors and diagnostics (Functions and Operators 3.1, section 3). */
import { TwigError } from '../../../errors.js';
import type { QName } from '../../../xml/handler.js';
import { EMPTY, xsQName } from '../../model/item.js';
import { lexicalQName } from '../../types/lexical.js';
import { textOf, valueOf } from '../arguments.js';
import { RaisedError } from '../context.js';
import type { Library } from '../definition.js';

const UNIDENTIFIED: QName = { uri: 'http://www.w3.org/2005/xqt-errors', local: 'FOER0000', prefix: 'err' };

export const DIAGNOSTICS: Library = {
  'volatile fn:error([xs:QName?], [xs:string], [item()*]) as item()*': ([code = EMPTY, description, value = EMPTY]) => {
    const name = code.length > 0 ? valueOf<QName>(code) : UNIDENTIFIED;
    const message = description ? textOf(description) : `The query raised the error ${lexicalQName(name)}.`;
    throw new TwigError(name.local, message, { cause: new RaisedError(xsQName(name), value) });
  },

  'volatile fn:trace(item()*, [xs:string]) as item()*': ([value, label], context) => {
    context.trace(value, textOf(label));
    return value;
  },
};
