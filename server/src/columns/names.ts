/** Names of columns as Spark reads them, and names that are like each other. */
import { distance } from "fastest-levenshtein";

/** The parts of a name such as `t.address.city`. Backticks keep a dot inside a part. */
export function partsOfName(name: string): string[] {
  if (!name.includes("`")) return name.includes(".") ? name.split(".") : [name];
  return Array.from(
    name.matchAll(/`((?:[^`]|``)*)`|[^.]+/g),
    ([plain, quoted]) => quoted?.replaceAll("``", "`") ?? plain,
  );
}

/** A name that Spark reads as one part. */
export function asOnePart(name: string): string {
  return /[.`]/.test(name) || name === "*" ? `\`${name.replaceAll("`", "``")}\`` : name;
}

/** How many slips lie between two names. Two letters that change places are one, and case is none. */
export function slipsBetween(one: string, other: string): number {
  const [a, b] = [one.toLowerCase(), other.toLowerCase()];
  const edits = distance(a, b);
  if (edits !== 2 || a.length !== b.length) return edits;
  let at = 0;
  while (a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2) ? 1 : 2;
}

/** The one of `names` that `name` is most likely meant for, if any is near enough. */
export function nearestName(name: string, names: readonly string[]): string | undefined {
  const squeezed = (text: string): string => text.toLowerCase().replace(/[\W_]/g, "");
  let [nearest, fewest]: [string | undefined, number] = [
    undefined,
    Math.min(Math.ceil((name.length + 1) / 4), 3) + 0.5,
  ];
  for (const candidate of names) {
    const slips = squeezed(candidate) === squeezed(name) ? 0.5 : slipsBetween(candidate, name);
    if (slips < fewest && slips < candidate.length && candidate !== name) [nearest, fewest] = [candidate, slips];
  }
  return nearest;
}

/** Names that are meant to differ: by a number, a plural, a letter at a word's edge, or a short word such as `x` or `min`. */
export function areSiblings(one: string, other: string): boolean {
  const wordsOf = (name: string): string[] =>
    name
      .replace(/([a-z])([A-Z])/g, "$1_$2")
      .toLowerCase()
      .split(/[\W_]+/);
  const [a, b] = [wordsOf(one), wordsOf(other)];
  if (one.replace(/\d+/g, "").toLowerCase() === other.replace(/\d+/g, "").toLowerCase())
    return one.toLowerCase() !== other.toLowerCase();
  const at = a.findIndex((word, index) => word !== b[index]);
  const [x = "", y = ""] = [a[at], b[at]].toSorted((p = "", q = "") => p.length - q.length);
  if (a.length !== b.length || at < 0 || [...x].sort().join() === [...y].sort().join()) return false;
  const isEdge =
    y.endsWith(x) ||
    (x.length === y.length && x.slice(1) === y.slice(1)) ||
    (y.startsWith(x) && /^(s|es|d|r|y)$/.test(y.slice(x.length)));
  return y.length <= 3 || isEdge;
}
