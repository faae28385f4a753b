/** Seeded documents, written exactly as the `xml` format prints them. */

export type Random = (below: number) => number;

export function seeded(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % below;
  };
}

export const pick = <T>(random: Random, choices: readonly T[]): T => choices[random(choices.length)];

const TEXTS = ['x', '\n', '\n  ', '007', 'a &amp; b', '&lt;&gt;&#xD;', 'é日本😀\x7f', '"\\\t', 'word '.repeat(70)];
const VALUES = ['', '1', '&quot;&#x9;&#xA;', "it's &lt;", 'ü'];

export function randomDocument(random: Random, namespaces = random(2) === 0): string {
  const element = (depth: number, outer: ReadonlyMap<string, string>): string => {
    const scope = new Map(outer);
    let tag = '';
    if (namespaces && random(3) === 0) {
      const prefix = pick(random, ['', 'p', 'q']);
      const uri = pick(random, prefix ? ['urn:1', 'urn:2'] : ['', 'urn:1', 'urn:2']);
      if ((scope.get(prefix) ?? '') !== uri) tag += ` xmlns${prefix && ':'}${prefix}="${uri}"`;
      scope.set(prefix, uri);
    }
    const qualified = (local: string): string => {
      const prefix = pick(random, ['', ...scope.keys()]);
      return prefix ? `${prefix}:${local}` : local;
    };
    const name = qualified(pick(random, ['a', 'b', 'a-rather-long-näme']));
    for (const local of pick(random, [[], [], ['k'], ['k', 'l'], ['l', 'k']])) {
      tag += ` ${qualified(local)}="${pick(random, VALUES)}"`;
    }
    let content = '';
    for (let left = depth === 0 ? 8 : random(Math.max(1, 6 - depth)); left > 0; left--) {
      if (random(2) === 0) content += pick(random, TEXTS);
      content += random(8) === 0 ? pick(random, ['<!--a<&-->', '<?go?>', '<?go on<?>']) : element(depth + 1, scope);
    }
    if (random(2) === 0) content += pick(random, TEXTS);
    return content ? `<${name}${tag}>${content}</${name}>` : `<${name}${tag}/>`;
  };
  return pick(random, ['', '', '<!--first-->']) + element(0, new Map()) + pick(random, ['', '', '<?last?>']);
}
