/** The entities that documents use without declaring them: those of HTML5, which has MathML's and most of ISO 8879's. */
import { htmlEntities } from '../libraries.js';

/** ISO's Greek sets 1 and 2, as in `&agr;` and `&aacgr;`. A capital has its name in capitals, but for any accent. */
const GREEK =
  'aα bβ gγ dδ eε zζ eeη thθ iι kκ lλ mμ nν xξ oο pπ rρ sσ tτ uυ phφ khχ psψ ohω aacά eacέ eeacή iacί oacό uacύ ohacώ idiϊ udiϋ';
/** The rest of them, and the names of ISO that HTML5 spells otherwise. */
const OTHERS =
  'sfgrς idiagrΐ udiagrΰ epsisϵ phisϕ thetasθ darr2⇊ dlarr↙ drarr↘ larr2⇇ lrarr2⇆ lrhar2⇋ rarr2⇉ rlarr2⇄ rlhar2⇌ uarr2⇈ ' +
  'lpargt⦠ jnodotȷ sbsol﹨ vprime′ cupre≼ gsdot⋗ ldot⋖ samalg∐ gcedilģ ang90∟';

let isoOnly: Map<string, string> | undefined;

export function standardEntity(name: string): string | undefined {
  // ISO's bold Greek, as in `&b.alpha;`, has the plain letter.
  const reference = `&${name.replace(/^b\./, '')};`;
  const text = htmlEntities().decodeHTMLStrict(reference);
  if (text === reference) return (isoOnly ??= listIsoOnly()).get(reference.slice(1, -1));
  return name.startsWith('b.') && !/\p{Script=Greek}/u.test(text) ? undefined : text;
}

function listIsoOnly(): Map<string, string> {
  const pairs = (list: string): [string, string][] =>
    list.split(' ').map((pair) => [pair.slice(0, -1), pair.slice(-1)]);
  const entities = new Map(pairs(OTHERS));
  for (const [name, letter] of pairs(GREEK)) {
    const capital = name.replace(/^.+?(?=ac$|di$|$)/, (stem) => stem.toUpperCase());
    entities.set(`${name}gr`, letter).set(`${capital}gr`, letter.toUpperCase());
  }
  return entities;
}
