/**
 * The core function library of XPath 1.0 (its section 4), except `position` and `last`. Most functions compute what
 * their successors do, and differ only in how their arguments are converted.
 */
import { TwigError } from '../../errors.js';
import { booleanResult, stringResult } from './arguments.js';
import type { Implementation, Library } from './definition.js';
import type { Kernel } from './kernel.js';
import { effectiveBoolean, typeNameOf, xsDouble, xsString, type Sequence } from '../model/item.js';
import { XNode } from '../model/node.js';
import { XS_BOOLEAN, XS_DOUBLE, XS_STRING } from '../types/atomic-type.js';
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

/** Functions of strings alone keep their successor's kernel. Numbers are read and written in another syntax here. */
export function xpath1Kernel(kernel: Kernel, parameters: readonly SequenceType[]): Kernel | undefined {
  if (!parameters.every(({ item }) => item?.kind === 'atomic' && item.type === XS_STRING)) return undefined;
  return { ...kernel, parameters: parameters.map(() => ({ type: 'string', coerces: false, whenEmpty: 'blank' })) };
}

/** Stands for the function of the same name in XQuery, which the registry puts in its place. */
export const INHERITED: Implementation = () => {
  throw new Error('An inherited function was called without its successor.');
};

const converted: Implementation = ([argument]) => argument;

const OWN: Library = {
  'fn:string(xs:string = .) as xs:string': converted,
  'fn:boolean(xs:boolean) as xs:boolean': converted,
  'fn:number(xs:double = .) as xs:double': converted,
  'fn:sum(node()*) as xs:double': ([nodes]) => [xsDouble(nodes.reduce((sum, node) => sum + xpath1NumberOf(node), 0))],
};

const INHERITED_SIGNATURES = [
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
  ...Object.fromEntries(INHERITED_SIGNATURES.map((signature) => [signature, INHERITED])),
};
