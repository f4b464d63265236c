/** The patterns that format and parse dates and times. */
import { words } from "./words";

/** The functions whose second argument is a pattern. */
export const FORMATS_BY_PATTERN = words("date_format from_unixtime");
export const PARSES_BY_PATTERN = words(`
  to_date try_to_date to_timestamp try_to_timestamp to_timestamp_ltz to_timestamp_ntz unix_timestamp to_unix_timestamp`);

export interface PatternFault {
  /** Spark raises. Otherwise it takes the pattern for something that was hardly meant. */
  readonly rejected: boolean;
  readonly why: string;
  /** The pattern that was likely meant, if one without a fault comes of it. */
  readonly meant?: string;
}

const LETTERS = "GyMLDdQqEFahKkHmsSVzOXxZg";
const LEGACY_LETTERS = "GyYMLwWDdFEuaHkKhmsSzZX";
const TOO_LONG = /^([dhHkKms]{3,}|a{2,}|D{4,}|[MLEQqGz]{5,}|y{7,}|S{10,})$/;
/** A quoted text, a run of one letter, or any other character. */
const TOKEN = /'[^']*'|([A-Za-z])\1*|[^]/g;
/** The spellings of Python's `strftime`, and of other databases. */
const FOREIGN: Readonly<Record<string, string>> = {
  ...{ "%Y": "yyyy", "%y": "yy", "%m": "MM", "%b": "MMM", "%d": "dd", "%H": "HH", "%M": "mm", "%S": "ss" },
  ...{ HH24: "HH", hh24: "HH", MI: "mm", mi: "mm", MON: "MMM" },
};

function isLetters(token: string): boolean {
  return /^[A-Za-z]/.test(token);
}

function whyRejected(token: string, parses: boolean, legacy: boolean): string | undefined {
  const letter = token.charAt(0);
  if (token === "'") return "a quote is never closed";
  if (!isLetters(token)) return !legacy && "{}#".includes(token) ? `\`${token}\` is reserved` : undefined;
  if (legacy && LEGACY_LETTERS.includes(letter)) return undefined;
  if ("YwWuec".includes(letter)) return `\`${token}\` counts by weeks, which Spark 3 dropped`;
  if (!LETTERS.includes(letter)) return `\`${letter}\` is not a pattern letter, and text needs single quotes`;
  if (TOO_LONG.test(token)) return `\`${token}\` has too many letters`;
  return parses && "EFqQ".includes(letter) ? `\`${token}\` can format, but not parse` : undefined;
}

/** What a run of letters is read as, and the letter that its neighbours call for. */
function misreading(tokens: readonly string[], index: number): readonly [string, string] | undefined {
  const has = (letter: string): boolean => tokens.some((token) => token.startsWith(letter));
  const before = tokens.slice(0, index).findLast(isLetters)?.charAt(0) ?? " ";
  const after = tokens.slice(index + 1).find(isLetters)?.[0] ?? " ";
  const followsHour = "Hh".includes(before);
  switch (tokens[index]?.charAt(0)) {
    case "Y":
      return has("w") ? undefined : ["the year of the week, which is wrong around New Year", "y"];
    case "m":
      return !followsHour && after !== "s" && /[yYdD]/.test(before + after)
        ? ["the minute, not the month", "M"]
        : undefined;
    case "M":
      return followsHour && (tokens[index - 1] === ":" || /[sS]/.test(after))
        ? ["the month, not the minute", "m"]
        : undefined;
    case "D":
      return (has("M") || has("L")) && !has("d") ? ["the day of the year, not of the month", "d"] : undefined;
    case "h":
      return has("a") ? undefined : ["the hour from 1 to 12, and no `a` tells the afternoon", "H"];
    case "S":
      return !has("s") && tokens[index] === "SS" && before === "m" ? ["a fraction, not the seconds", "s"] : undefined;
    default:
      return undefined;
  }
}

function tokensOf(pattern: string): string[] {
  return pattern.match(TOKEN) ?? [];
}

function firstFault(pattern: string, parses: boolean, legacy: boolean): PatternFault | undefined {
  const tokens = tokensOf(pattern);
  const rejection = tokens.map((token) => whyRejected(token, parses, legacy)).find(Boolean);
  if (rejection) return { rejected: true, why: rejection };
  for (const [index, token] of tokens.entries()) {
    const [meaning] = misreading(tokens, index) ?? [];
    if (meaning) return { rejected: false, why: `\`${token}\` is ${meaning}` };
  }
  return undefined;
}

function repaired(pattern: string): string {
  const respelled = pattern.replace(/'[^']*'|%[A-Za-z]|HH24|hh24|MI|mi|MON/g, (found) => FOREIGN[found] ?? found);
  const hasWeeks = tokensOf(respelled).some((token) => /^[wW]/.test(token));
  const tokens = tokensOf(respelled).map((token) =>
    token === "T" ? "'T'" : /^a+$/.test(token) ? "a" : /^Y/.test(token) && !hasWeeks ? token.toLowerCase() : token,
  );
  // A month that is put right shows the day after it to be wrong.
  for (const index of [...tokens.keys(), ...tokens.keys()]) {
    const [, letter] = misreading(tokens, index) ?? [];
    if (letter) tokens[index] = letter.repeat(tokens[index]?.length ?? 0);
  }
  return tokens.join("");
}

/** With `legacy`, the parser of Spark 2 may be in use. */
export function patternFault(pattern: string, parses: boolean, legacy: boolean): PatternFault | undefined {
  const fault = firstFault(pattern, parses, legacy);
  const meant = fault && repaired(pattern);
  return meant === undefined || firstFault(meant, parses, false) ? fault : fault && { ...fault, meant };
}
