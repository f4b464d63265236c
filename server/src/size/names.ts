/** What the names of tables, paths and variables tell about how much data there is. */
import { remembering } from "../source/strings";
import {
  CONTAINERS,
  DIMENSIONS,
  ENTITIES,
  LARGE,
  LINKS,
  LISTINGS,
  MARKS_SMALL,
  SETTINGS,
  SMALL,
  SMALL_OWNERS,
  SUMS,
  TEMPORARY,
  TRIALS,
} from "./words";

/** The words of a name, in lower case. */
export const tokens = remembering((name): readonly string[] =>
  name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean),
);

export function hasWord(name: string, list: ReadonlySet<string>): boolean {
  return tokens(name).some((word) => list.has(word));
}

export function isAmong(list: ReadonlySet<string>, word: string): boolean {
  return list.has(word) || list.has(word.replace(/e?s$/, "")) || list.has(word.replace(/ies$/, "y").replace(/s$/, ""));
}

function ownName(target: string): string {
  return target.split(/[./]/).filter(Boolean).at(-1) ?? "";
}

export const holdsSettings = remembering((target) =>
  hasWord(target.split("/").filter(Boolean).slice(-2).join("/"), SETTINGS),
);

/** Data for trying things out, which lies next to the code. */
export function isTrialData(path: string): boolean {
  return /^(\.\.?\/|\{)|(^|\/)resources\//.test(path) && !path.includes("://") && hasWord(path, TRIALS);
}

export function namesDimension(target: string): boolean {
  return hasWord(ownName(target), DIMENSIONS);
}

export function namesEntities(target: string): boolean {
  return isAmong(ENTITIES, tokens(ownName(target)).at(-1) ?? "");
}

export function isTemporary(target: string): boolean {
  return hasWord(target.replace(/^(\w+:)?\/tmp\//, ""), TEMPORARY);
}

export function namesListing(variable: string): boolean {
  return LISTINGS.test(tokens(variable).join("_"));
}

export type SizeHint = "small" | "large";

/**
 * A name is about its last telling word: `order_summary` is small, and `country_events` is large. A word such as `dim`
 * or `lookup` decides wherever it stands.
 */
export function sizeOfName(name: string, stored = true): SizeHint | undefined {
  return (stored ? sizeOfStored : sizeOfFrame)(name);
}

const sizeOfStored = remembering((name) => sizeOfWords(name, true));
const sizeOfFrame = remembering((name) => sizeOfWords(name, false));

function sizeOfWords(name: string, stored: boolean): SizeHint | undefined {
  const all = tokens(name).filter((word) => !CONTAINERS.has(word) && !/^\d+$/.test(word));
  const link = all.findIndex((word) => LINKS.has(word));
  const subject = link > 0 ? all.slice(0, link) : all;
  const last = subject.at(-1) ?? "";
  if (isAmong(SMALL, last) || (stored && isAmong(SUMS, last))) return "small";
  if (subject.some((word) => MARKS_SMALL.has(word))) return "small";
  return subject.some((word) => isAmong(LARGE, word)) ? "large" : undefined;
}

/** A table's own name decides, and then its schema or folder. */
export const sizeOfTarget = remembering((target): SizeHint | undefined => {
  if (/_delta_log|\.(html|sql|md|ya?ml|conf|properties)$/.test(target) && !target.includes("*")) return "small";
  const path = target.replace(/^\w+:\/\/[^/]*/, "").replace(/\.(csv|tsv|txt|jsonl?|parquet)\b.*$/, "");
  const [own = "", owner = ""] = path
    .split(/[./\\]/)
    .filter(Boolean)
    .reverse();
  return sizeOfName(own) ?? (SMALL_OWNERS.has(tokens(owner).at(-1) ?? "") ? "small" : undefined);
});
