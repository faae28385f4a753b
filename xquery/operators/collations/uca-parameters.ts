/** The parameters in the URI of a UCA collation (Functions and Operators 3.1, section 5.3.3). */
export const UCA_URI = 'http://www.w3.org/2013/collation/UCA';

export interface UcaParameters {
  /** One that `Intl` has. */
  readonly locale: string;
  /** From 1, for base letters alone, to 5. */
  readonly strength: number;
  readonly alternate: string | undefined;
  readonly maxVariable: string;
  readonly caseLevel: boolean;
  readonly caseFirst: 'upper' | 'lower' | undefined;
  readonly numeric: boolean | undefined;
}

const YES_OR_NO = ['yes', 'no'];
const STRENGTHS = ['primary', 'secondary', 'tertiary', 'quaternary', 'identical'];
const CHOICES: Readonly<Record<string, readonly string[]>> = {
  fallback: YES_OR_NO,
  strength: [...STRENGTHS, '1', '2', '3', '4', '5'],
  alternate: ['non-ignorable', 'shifted', 'blanked'],
  maxVariable: ['space', 'punct', 'symbol', 'currency'],
  backwards: YES_OR_NO,
  normalization: YES_OR_NO,
  caseLevel: YES_OR_NO,
  caseFirst: ['upper', 'lower'],
  numeric: YES_OR_NO,
};

/** English has the order of no language in particular. `und` would get the machine's own language. */
const ROOT = 'en';
/** `Intl` compares accents backwards only for Canadian French, which is otherwise in that same order. */
const BACKWARDS = 'fr-CA';
const IN_ROOT_ORDER = /^(en|fr|de|it|nl|pt)(-[a-z]{2})?$/i;

function hasLocale(tag: string): boolean {
  try {
    return Intl.Collator.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

function isHonoured(name: string, value: string): boolean {
  if (name === 'lang') return value === 'und' || hasLocale(value);
  if (name === 'version') return value.replace(/(\.0)+$/, '') === process.versions.unicode?.replace(/(\.0)+$/, '');
  return Object.hasOwn(CHOICES, name) && CHOICES[name].includes(value);
}

/** `query` follows the question mark. What cannot be honoured is passed over, unless `fallback=no` makes the result null. */
export function parseUcaParameters(query: string): UcaParameters | null {
  const given = new Map<string, string>();
  let isExact = true;
  for (const parameter of query.split(';').filter(Boolean)) {
    const [, name, value] = /^([^=]*)=?(.*)$/s.exec(parameter)!;
    if (isHonoured(name, value)) given.set(name, value);
    else isExact = false;
  }

  let locale = given.get('lang')?.replace(/^und$/, ROOT) ?? ROOT;
  if (given.has('backwards')) {
    const backwards = given.get('backwards') === 'yes';
    if (IN_ROOT_ORDER.test(locale)) locale = backwards ? BACKWARDS : ROOT;
    else isExact &&= !backwards;
  }
  if (!isExact && given.get('fallback') === 'no') return null;

  const strength = given.get('strength') ?? 'tertiary';
  return {
    locale,
    strength: STRENGTHS.indexOf(strength) + 1 || Number(strength),
    alternate: given.get('alternate'),
    maxVariable: given.get('maxVariable') ?? 'punct',
    caseLevel: given.get('caseLevel') === 'yes',
    caseFirst: given.get('caseFirst') as UcaParameters['caseFirst'],
    numeric: given.has('numeric') ? given.get('numeric') === 'yes' : undefined,
  };
}
