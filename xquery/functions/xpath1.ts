/**
 * The core function library of XPath 1.0 (its section 4), except `position` and `last`. Most functions compute what
 * their successors do, and differ only in how their arguments are converted.
 */
import { TwigError } from '../../errors.js';
import { booleanResult, stringResult } from './arguments.js';
import type { Implementation, Library } from './definition.js';
import { SECTIONS } from './sections.js';
import { nameInSignature } from './signature.js';
import { effectiveBoolean, typeNameOf, xsDouble, xsString, type Sequence } from '../model/item.js';
import { XNode } from '../model/node.js';
import { XS_BOOLEAN, XS_DOUBLE } from '../types/atomic-type.js';
import type { SequenceType } from '../casting/sequence-type.js';
import { xpath1Number, xpath1NumberOf, xpath1String, xpath1StringOf } from '../xpath1/conversions.js';

/** Any value converts to a string, number or boolean. Nothing converts to a node-set; `node()?` takes its first node. */
export function xpath1Argument(argument: Sequence, { item, occurrence }: SequenceType, name: string): Sequence {
  if (item?.kind === 'atomic') {
    if (occurrence === '*') return argument.map((each) => xsString(xpath1StringOf(each)));
    if (item.type === XS_DOUBLE) return [xsDouble(xpath1Number(argument))];
    return item.type === XS_BOOLEAN ? booleanResult(effectiveBoolean(argument)) : stringResult(xpath1String(argument));
  }
  const misfit = argument.find((each) => !(each instanceof XNode));
  if (!misfit) return occurrence === '*' ? argument : argument.slice(0, 1);
  throw new TwigError(
    'XPTY0004',
    `In XPath 1.0, ${name.replace('fn:', '')}() needs a node-set, but got ${typeNameOf(misfit)}.`,
  );
}

/** The function of the same name in XQuery. */
function successor(name: string): Implementation {
  const isIt = ([signature]: [string, Implementation]): boolean => nameInSignature(signature) === name;
  let call: Implementation | undefined;
  return (args, context) => (call ??= SECTIONS.flatMap(Object.entries).filter(isIt)[0][1])(args, context);
}

const converted: Implementation = ([argument]) => argument;

const OWN: Library = {
  'fn:string(xs:string = .) as xs:string': converted,
  'fn:boolean(xs:boolean) as xs:boolean': converted,
  'fn:number(xs:double = .) as xs:double': converted,
  'fn:sum(node()*) as xs:double': ([nodes]) => [xsDouble(nodes.reduce((sum, node) => sum + xpath1NumberOf(node), 0))],
};

const INHERITED = [
  'fn:count(node()*) as xs:integer',
  'fn:id(xs:string*, node() = .) as element()*',
  'fn:local-name(node()? = .) as xs:string',
  'fn:namespace-uri(node()? = .) as xs:anyURI',
  'fn:name(node()? = .) as xs:string',
  'fn:concat(xs:string, xs:string...) as xs:string',
  'fn:starts-with(xs:string, xs:string) as xs:boolean',
  'fn:contains(xs:string, xs:string) as xs:boolean',
  'fn:substring-before(xs:string, xs:string) as xs:string',
  'fn:substring-after(xs:string, xs:string) as xs:string',
  'fn:substring(xs:string, xs:double, [xs:double]) as xs:string',
  'fn:string-length(xs:string = .) as xs:integer',
  'fn:normalize-space(xs:string = .) as xs:string',
  'fn:translate(xs:string, xs:string, xs:string) as xs:string',
  'fn:not(xs:boolean) as xs:boolean',
  'fn:true() as xs:boolean',
  'fn:false() as xs:boolean',
  'fn:lang(xs:string, node() = .) as xs:boolean',
  'fn:floor(xs:double) as xs:double',
  'fn:ceiling(xs:double) as xs:double',
  'fn:round(xs:double) as xs:double',
];

export const XPATH1_CORE: Library = {
  ...OWN,
  ...Object.fromEntries(INHERITED.map((signature) => [signature, successor(nameInSignature(signature))])),
};
