const LONGEST_WORD = 100;
const LISTED = 12;
const SHORTEST_PART = 3;
const MOST_GUESSES = 3;

/** The known word that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const typed = simplify(word);
  let best: string | undefined;
  let bestDistance = Math.min(typed.length, Math.max(1, Math.round(typed.length / 3)) + 1);
  for (const candidate of known) {
    const other = simplify(candidate);
    if (Math.abs(other.length - typed.length) >= bestDistance) continue;
    const distance = editDistance(typed, other);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** A sentence that offers the nearest known word, or else lists the known ones. */
export function suggestFrom(word: string, known: Iterable<string>, plural: string): string {
  const words = [...known];
  const guess = nearest(word, words);
  if (guess !== undefined) return `Did you mean "${guess}"?`;
  // Tools wrap a name, as co2 in GlobalConstraint_co2#22532. The shortest are likeliest to be meant.
  const holding = word.length < SHORTEST_PART ? [] : words.filter((each) => simplify(each).includes(simplify(word)));
  const shortest = holding.sort((a, b) => a.length - b.length).slice(0, MOST_GUESSES);
  if (holding.length > 0) return `Did you mean ${shortest.map((each) => `"${each}"`).join(" or ")}?`;
  if (words.length === 0) return `There are no ${plural}.`;
  return `The ${plural} are ${words.slice(0, LISTED).join(", ")}${words.length > LISTED ? " and more" : ""}.`;
}

function simplify(word: string): string {
  return word.toLowerCase().replace(/[-_ ]/g, "");
}

/** Insertions, deletions, replacements and swaps of neighbours each count one. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}
