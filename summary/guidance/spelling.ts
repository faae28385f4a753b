/** Finds the words that a mistyped one may have been meant for. */

/** Nearest first. Letter case costs nothing, and a longer word may be further off. */
export function nearest(word: string, candidates: Iterable<string>): string[] {
  const typed = word.toLowerCase();
  const allowed = typed.length < 3 ? 0 : typed.length < 6 ? 1 : 2;
  const near: { candidate: string; distance: number }[] = [];
  for (const candidate of candidates) {
    const meant = candidate.toLowerCase();
    const distance = Math.abs(meant.length - typed.length) > allowed ? Infinity : editDistance(typed, meant);
    if (distance <= allowed) near.push({ candidate, distance });
    else if (typed.length > 3 && meant.startsWith(typed)) near.push({ candidate, distance: allowed + 1 });
  }
  return near.sort((a, b) => a.distance - b.distance).map(({ candidate }) => candidate);
}

/** Insertions, deletions, replacements, and swaps of neighbours, which plain Levenshtein distance counts twice. */
function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], twoBack[j - 2] + 1);
      }
    }
    twoBack = previous;
    previous = row;
  }
  return previous[b.length];
}
