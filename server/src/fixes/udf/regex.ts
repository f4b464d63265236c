import type { Attempt } from "./attempt";
import { refuse } from "./value";

/** A pattern that matches just this text. */
export function quoted(text: string): string {
  return text.replace(/[\\^$.|?*+()[\]{}]/g, "\\$&");
}

/** A class that matches any of these characters. */
export function anyOf(characters: string): string {
  return characters === "" ? refuse() : `[${characters.replace(/[\\^[\]&-]/g, "\\$&")}]`;
}

/** A replacement that puts in just this text. */
export function verbatim(text: string): string {
  return text.replace(/[\\$]/g, "\\$&");
}

const ESCAPE = String.raw`\\(?:[dDwWsSbBAZnrtf]|x[\da-fA-F]{2}|[^\da-zA-Z])`;
const CLASS = String.raw`\[\^?(?:(?!\\[bBAZ])${ESCAPE}|(?!&&|--)[^\\[\]])+\]`;
const ELEMENT = new RegExp(String.raw`${ESCAPE}|${CLASS}|\((?:\?[:=!]|(?!\?))|\{\d+(?:,\d*)?\}|[^\\[({]`, "y");

/** Python's pattern as Java's. Only syntax that both read the same way is accepted. */
export function javaPattern(attempt: Attempt, pattern: string, anchors: "none" | "start" | "both"): string {
  const elements: string[] = [];
  ELEMENT.lastIndex = 0;
  while (ELEMENT.lastIndex < pattern.length) elements.push(ELEMENT.exec(pattern)?.[0] ?? refuse());
  const escapes = elements.flatMap((element) => element.match(/\\./gs) ?? []).join("");
  if (/[wsb]/i.test(escapes)) attempt.differs("unicode");
  // `d` makes a line feed the only line end, and `U` makes the classes Unicode's: both as in Python.
  const flags =
    (elements.some((each) => each === "." || each === "$") ? "d" : "") + (/[dwsb]/i.test(escapes) ? "U" : "");
  const body = elements.map((element) => (element === "\\Z" ? "\\z" : element)).join("");
  const grouped = anchors !== "none" && elements.includes("|") ? `(?:${body})` : body;
  const start = anchors === "none" || grouped.startsWith("^") ? "" : "^";
  return (flags ? `(?${flags})` : "") + start + grouped + (anchors === "both" ? "\\z" : "");
}

/** Python's replacement as Java's: `\1` becomes `$1`. */
export function javaReplacement(replacement: string): string {
  return replacement.replace(
    /\\(?:g<(\d)>|([1-9])|([\\nt])|[^]|$)(?=(\d?))|\$/g,
    (whole: string, named?: string, group?: string, plain?: string, digit?: string) => {
      if (whole === "$") return "\\$";
      if (plain) return { n: "\n", t: "\t" }[plain] ?? "\\\\";
      const index = named ?? group;
      return index === undefined || digit ? refuse() : `$${index}`;
    },
  );
}

/** Whether a pattern may match without taking a character; the two engines then step differently over an emoji. */
export function mayMatchNothing(pattern: string): boolean {
  try {
    return /\(\?[=!]|\\[bBAZ]/.test(pattern) || new RegExp(pattern).test("");
  } catch {
    return refuse();
  }
}
