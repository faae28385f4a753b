/** Makes a failing query or document smaller by cutting out pieces of its text, for as long as it still fails. */

const TOKEN = /'[^']*'|«\w+¦|<\/[\w:]+>|[$@]?[\w:.-]+|\/\/|:=|[!<>]=|<<|>>|\s+|./gsu;
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '«': '»' };
const LONGEST_CUT = 24;

/** Where each unit ends that starts at a token: after the token, or after its closing bracket. */
function unitEnds(tokens: readonly string[]): number[] {
  const ends = tokens.map((_, i) => i + 1);
  const open: number[] = [];
  tokens.forEach((token, i) => {
    if (Object.hasOwn(CLOSERS, token[0])) open.push(i);
    else if (token === CLOSERS[tokens[open[open.length - 1]]?.[0]]) ends[open.pop()!] = i + 1;
  });
  return ends;
}

/** The texts without some units from `start` on, or with a bracket there emptied or unwrapped. Most do not parse. */
function* cutsAt(tokens: readonly string[], ends: readonly number[], start: number): Generator<string> {
  const before = tokens.slice(0, start).join('');
  const stops: number[] = [];
  for (let at = start; at < tokens.length && !')]}»¦'.includes(tokens[at]); at = ends[at]) stops.push(ends[at]);
  for (const stop of new Set([...stops.slice(-1), ...stops.slice(0, LONGEST_CUT).reverse()])) {
    const after = tokens.slice(stop).join('');
    yield before + after;
    if (stop - start > 3) yield `${before}1${after}`;
  }
  const opening = ends[start] > start + 1 ? start : start + 1;
  if (ends[opening] > opening + 1 && !tokens[opening].startsWith('«')) {
    yield before + tokens.slice(opening + 1, ends[opening] - 1).join('') + tokens.slice(ends[opening]).join('');
  }
}

export async function shrinkQuery(
  query: string,
  fails: (query: string) => boolean | Promise<boolean>,
): Promise<string> {
  let best = query;
  for (let length = Infinity; best.length < length;) {
    length = best.length;
    let tokens: string[] = best.match(TOKEN) ?? [];
    let ends = unitEnds(tokens);
    for (let start = 0; start < tokens.length; start++) {
      if (tokens[start].trim() === '') continue;
      for (const smaller of cutsAt(tokens, ends, start)) {
        if (!(await fails(smaller))) continue;
        best = smaller;
        tokens = best.match(TOKEN) ?? [];
        ends = unitEnds(tokens);
        start--;
        break;
      }
    }
  }
  return best;
}

/** An element without children, an attribute that declares nothing, a comment or an instruction. */
const REMOVABLE = /(?<=.)<[\w:]+[^<>]*>[^<]*<\/[\w:]+>(?=.*<\/)| (?!xmlns)[\w:]+="[^"]*"|<!--.*?-->|<\?.*?\?>/g;

export function shrinkDocument(document: string, fails: (document: string) => boolean): string {
  let best = document;
  for (let length = Infinity; best.length < length;) {
    length = best.length;
    for (const { 0: piece, index } of [...best.matchAll(REMOVABLE)].reverse()) {
      const smaller = best.slice(0, index) + best.slice(index + piece.length);
      if (fails(smaller)) best = smaller;
    }
  }
  return best;
}
