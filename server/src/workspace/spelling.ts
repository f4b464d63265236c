import { distance } from "fastest-levenshtein";

function plain(word: string): string {
  return word.toLowerCase().replace(/[-_\s]/g, "");
}

/** A sentence to append to an error about `word`, or nothing if no candidate is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const typed = plain(word).slice(0, 100);
  let best: string | undefined;
  let bestScore = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const slips = distance(typed, plain(candidate));
    const score = typed.length > 3 && plain(candidate).includes(typed) ? Math.min(slips, 2.5) : slips;
    if (score < bestScore) [best, bestScore] = [candidate, score];
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}
