/** What the names of tables, paths and variables tell about how much data there is. */
import { remembering } from "../source/strings";
import { CONTAINERS, FACTS, LINKS, MARKS_SMALL, SMALL } from "./words";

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

/** In the singular or the plural. */
export function isAmong(list: ReadonlySet<string>, word: string): boolean {
  return list.has(word) || list.has(word.replace(/e?s$/, "")) || list.has(word.replace(/ies$/, "y").replace(/s$/, ""));
}

export type SizeHint = "small" | "large";

/** A name is about its last telling word: `event_types` is small, and `country_events` is large. */
export const sizeOfName = remembering((name): SizeHint | undefined => {
  const all = tokens(name).filter((word) => !CONTAINERS.has(word) && !/^\d+$/.test(word));
  const link = all.findIndex((word) => LINKS.has(word));
  const subject = link > 0 ? all.slice(0, link) : all;
  if (isAmong(SMALL, subject.at(-1) ?? "") || subject.some((word) => isAmong(MARKS_SMALL, word))) return "small";
  return subject.some((word) => isAmong(FACTS, word)) ? "large" : undefined;
});

/** A table's own name decides, and then its schema or folder. Wildcards and partitions are no part of a name. */
export const sizeOfTarget = remembering((target): SizeHint | undefined => {
  const path = target.replace(/^\w+:\/\/[^/]*/, "").replace(/\.(csv|tsv|txt|jsonl?|parquet)\b.*$/, "");
  const [own = "", owner = ""] = path
    .split(/[./\\]/)
    .filter((part) => /[a-z]/i.test(part) && !part.includes("="))
    .reverse();
  return sizeOfName(own) ?? (isAmong(MARKS_SMALL, tokens(owner).at(-1) ?? "") ? "small" : undefined);
});
