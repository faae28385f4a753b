/**
 * The Unicode Collation Algorithm through `Intl.Collator`. That has three strengths, so the case level, the fourth
 * strength and the fifth are further comparisons, each of which breaks the ties of those before it.
 */
import { replaceMatches } from '../../model/string-builder.js';
import { compareCodepoints } from './codepoints.js';
import type { Collation } from './contract.js';
import type { UcaParameters } from './uca-parameters.js';
import { UNIT_BREAK, UnitSearch } from './uca-search.js';

type Compare = Collation['compare'];
type Sensitivity = Intl.CollatorOptions['sensitivity'];

/** By `maxVariable`: the first character that is not ignored. `Intl` itself can ignore only up to punctuation. */
const FIRST_KEPT: Readonly<Record<string, string | undefined>> = { space: '_', symbol: '¤', currency: '0' };

function intlCompare(parameters: UcaParameters, sensitivity: Sensitivity, ignorePunctuation?: boolean): Compare {
  const { locale, caseFirst, numeric } = parameters;
  return new Intl.Collator(locale, { sensitivity, ignorePunctuation, caseFirst, numeric }).compare;
}

/** A comparison that ignores spaces, punctuation and symbols as far as the parameters say. */
function levelCompare(parameters: UcaParameters, sensitivity: Sensitivity): Compare {
  const { alternate, maxVariable } = parameters;
  if (alternate === undefined) return intlCompare(parameters, sensitivity);
  const ignores = alternate !== 'non-ignorable';
  const firstKept = FIRST_KEPT[maxVariable];
  if (!ignores || firstKept === undefined) return intlCompare(parameters, sensitivity, ignores);

  const compare = intlCompare(parameters, sensitivity, false);
  const primary = intlCompare(parameters, 'base', false);
  const blank = (character: string): string => (primary(character, firstKept) < 0 ? UNIT_BREAK : character);
  const blanked = (text: string): string => replaceMatches(text, /[\s\x85\p{P}\p{S}]/gu, blank);
  return (a, b) => compare(blanked(a), blanked(b));
}

function sensitivitiesOf({ strength, caseLevel }: UcaParameters): Sensitivity[] {
  if (strength === 1) return [caseLevel ? 'case' : 'base'];
  if (!caseLevel) return [strength === 2 ? 'accent' : 'variant'];
  return strength === 2 ? ['accent', 'case'] : ['accent', 'case', 'variant'];
}

export function ucaCollation(uri: string, parameters: UcaParameters): Collation {
  const { strength, alternate } = parameters;
  const levels = sensitivitiesOf(parameters).map((sensitivity) => levelCompare(parameters, sensitivity));
  if (strength >= 4 && alternate === 'shifted') levels.push(intlCompare(parameters, 'variant', false));
  if (strength === 5) levels.push((a, b) => compareCodepoints(a.normalize('NFD'), b.normalize('NFD')));
  const full = levels.reduce((first, next) => (a, b) => first(a, b) || next(a, b));

  const primary = levelCompare(parameters, 'base');
  const search = new UnitSearch({ full, primary, tertiary: intlCompare(parameters, 'variant', false) });
  return { uri, compare: full, key: null, find: (text, part, anchor) => search.find(text, part, anchor) };
}
