/** Generated documents. Each is the same on every run. */

/** Natix's documents: filled breadth first with the given fan-out, and numbered in that order. */
export function natixDocument(elements: number, fanOut: number): string {
  const element = (id: number): string => {
    const name = id === 0 ? 'xdoc' : 'e';
    let content = '';
    const last = Math.min((id + 1) * fanOut, elements - 1);
    for (let child = id * fanOut + 1; child <= last; child++) content += element(child);
    return `<${name} id="${id}">${content}</${name}>`;
  };
  return element(0);
}

/** Whole numbers below a bound, from a linear congruential generator. */
function randomNumbers(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

const SYLLABLES = ['ka', 'lo', 'mi', 'ren', 'tu', 'vas', 'ne', 'dor', 'pi', 'sha', 'gel', 'o'];

function words(random: (bound: number) => number, count: number): string {
  const word = (): string => Array.from({ length: 2 + random(3) }, () => SYLLABLES[random(SYLLABLES.length)]).join('');
  return Array.from({ length: count }, word).join(' ');
}

const PHRASES = ['np', 'np', 'np', 'vp', 'pp', 'cl', 'adjp', 'advp'];
const WORD_CLASSES = ['noun', 'noun', 'verb', 'det', 'prep', 'adj', 'conj', 'pron'];
const DEEPEST_PHRASE = 14;

export interface Treebank {
  readonly xml: string;
  /** The answer to `count(//np//noun)`. */
  readonly nounsInNounPhrases: number;
}

/** Random parse trees, added until the document has at least this many element paths. */
export function treebank(paths: number): Treebank {
  const random = randomNumbers(1);
  const seen = new Set(['/treebank', '/treebank/sentence']);
  let nounsInNounPhrases = 0;
  const constituent = (parent: string, depth: number): string => {
    const isWord = random(DEEPEST_PHRASE) < depth;
    const names = isWord ? WORD_CLASSES : PHRASES;
    const name = names[random(names.length)];
    const path = `${parent}/${name}`;
    seen.add(path);
    if (name === 'noun' && path.includes('/np/')) nounsInNounPhrases++;
    if (isWord) return `<${name}>${words(random, 1)}</${name}>`;
    return `<${name}>${Array.from({ length: 1 + random(3) }, () => constituent(path, depth + 1)).join('')}</${name}>`;
  };
  const sentences: string[] = [];
  while (seen.size < paths) sentences.push(`<sentence>${constituent('/treebank/sentence', 0)}</sentence>\n`);
  return { xml: `<treebank>\n${sentences.join('')}</treebank>\n`, nounsInNounPhrases };
}

const ORDER_BYTES = 2000;

/** A multiplication by an odd number is a permutation, so references are distinct but not in load order. */
export function orderReference(index: number): string {
  return `R${Math.imul(index, 0x9e3779b1) >>> 0}`;
}

/** A purchase order of about 2 KB. */
export function order(index: number): string {
  const random = randomNumbers(Math.imul(index, 0x85ebca6b));
  let xml = `<order number="${index}">
  <reference>${orderReference(index)}</reference>
  <customer><name>${words(random, 2)}</name><city>${words(random, 1)}</city></customer>\n`;
  while (xml.length < ORDER_BYTES - 100) {
    xml += `  <line product="p${random(50_000)}">
    <quantity>${1 + random(20)}</quantity>
    <price>${(random(100_000) / 100).toFixed(2)}</price>
    <note>${words(random, 10)}</note>
  </line>\n`;
  }
  return `${xml}</order>\n`;
}
