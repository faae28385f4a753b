/** The built-in atomic types of XML Schema, as a tree of singletons: compare them with `===`. */

/** How a type's values are represented and operated on. Derived types share their base's family. */
export type Family =
  | 'anyAtomicType'
  | 'numeric'
  | 'untypedAtomic'
  | 'string'
  | 'anyURI'
  | 'boolean'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'double'
  | 'duration'
  | 'yearMonthDuration'
  | 'dayTimeDuration'
  | CalendarFamily
  | 'hexBinary'
  | 'base64Binary'
  | 'QName'
  | 'NOTATION';

export type CalendarFamily = 'dateTime' | 'date' | 'time' | 'gYearMonth' | 'gYear' | 'gMonthDay' | 'gDay' | 'gMonth';

export interface AtomicType {
  /** As users write it: `xs:integer`. */
  readonly name: string;
  readonly local: string;
  readonly base: AtomicType | null;
  readonly family: Family;
  readonly numeric: boolean;
  /** The value is a JavaScript string: `xs:string` and its subtypes, `xs:untypedAtomic` and `xs:anyURI`. */
  readonly textual: boolean;
  /** Nothing can be cast to it, and it has no constructor function. */
  readonly abstract: boolean;
}

const types = new Map<string, AtomicType>();

function define(local: string, base: AtomicType | null, family: Family): AtomicType {
  const type: AtomicType = {
    name: `xs:${local}`,
    local,
    base,
    family,
    numeric: family === 'integer' || family === 'decimal' || family === 'float' || family === 'double',
    textual: family === 'string' || family === 'untypedAtomic' || family === 'anyURI',
    abstract: family === 'anyAtomicType' || family === 'NOTATION',
  };
  types.set(local, type);
  return type;
}

export const XS_ANY_ATOMIC = define('anyAtomicType', null, 'anyAtomicType');

function primitive(family: Family, base = XS_ANY_ATOMIC): AtomicType {
  return define(family, base, family);
}

/** Each name restricts the one before it. */
function restrict(base: AtomicType, ...locals: string[]): AtomicType {
  return locals.reduce((above, local) => define(local, above, above.family), base);
}

/** The union of decimal, float and double. No value carries it. */
export const XS_NUMERIC = primitive('numeric');
export const XS_UNTYPED_ATOMIC = primitive('untypedAtomic');
export const XS_STRING = primitive('string');
export const XS_ANY_URI = primitive('anyURI');
export const XS_BOOLEAN = primitive('boolean');
export const XS_DECIMAL = primitive('decimal');
export const XS_INTEGER = primitive('integer', XS_DECIMAL);
export const XS_FLOAT = primitive('float');
export const XS_DOUBLE = primitive('double');
export const XS_DURATION = primitive('duration');
export const XS_YEAR_MONTH_DURATION = primitive('yearMonthDuration', XS_DURATION);
export const XS_DAY_TIME_DURATION = primitive('dayTimeDuration', XS_DURATION);
export const XS_DATE_TIME = primitive('dateTime');
export const XS_DATE = primitive('date');
export const XS_TIME = primitive('time');
primitive('hexBinary');
export const XS_BASE64_BINARY = primitive('base64Binary');
export const XS_QNAME = primitive('QName');
for (const family of ['gYearMonth', 'gYear', 'gMonthDay', 'gDay', 'gMonth', 'NOTATION'] as const) primitive(family);

const token = restrict(XS_STRING, 'normalizedString', 'token');
export const XS_LANGUAGE = restrict(token, 'language');
export const XS_NCNAME = restrict(token, 'Name', 'NCName');
restrict(token, 'NMTOKEN');
for (const local of ['ID', 'IDREF', 'ENTITY']) restrict(XS_NCNAME, local);

const nonNegativeInteger = restrict(XS_INTEGER, 'nonNegativeInteger');
restrict(nonNegativeInteger, 'positiveInteger');
restrict(nonNegativeInteger, 'unsignedLong', 'unsignedInt', 'unsignedShort', 'unsignedByte');
restrict(XS_INTEGER, 'nonPositiveInteger', 'negativeInteger');
restrict(XS_INTEGER, 'long', 'int', 'short', 'byte');

/** The type with this local name in the XML Schema namespace. */
export function atomicType(local: string): AtomicType | undefined {
  return types.get(local);
}

export function derivesFrom(type: AtomicType, ancestor: AtomicType): boolean {
  if (type === ancestor || ancestor === XS_ANY_ATOMIC) return true;
  if (ancestor === XS_NUMERIC) return type.numeric;
  for (let base = type.base; base; base = base.base) if (base === ancestor) return true;
  return false;
}

export function isCalendar({ family }: AtomicType): boolean {
  return family === 'dateTime' || family === 'date' || family === 'time' || family[0] === 'g';
}

export function isDuration(type: AtomicType): boolean {
  return type === XS_DURATION || type.base === XS_DURATION;
}
