/** What the names of columns tell about their values. */
import { hasWord, isAmong, tokens } from "./names";
import { MANY, NOT_DATES, NOT_WHEN, PER_RUN, PERIODS, SLICES, SMALL } from "./words";

/** A date, or a part of one: fit to partition by. */
export function namesPeriod(name: string): boolean {
  return tokens(name).some((token) => PERIODS.test(token) && !NOT_DATES.test(token));
}

/** The date on which a row happened, as opposed to one that merely describes it. */
export function namesDate(name: string): boolean {
  const parts = tokens(name);
  const isDate = (token: string | undefined): boolean => token === "date" || token === "dt" || token === "ds";
  if (parts.length === 1 && parts[0] === "day") return true;
  return (isDate(parts.at(-1)) || parts[0] === "date") && !hasWord(name, NOT_WHEN);
}

export function namesTimestamp(name: string): boolean {
  const parts = tokens(name);
  const last = parts.at(-1) ?? "";
  return /^(ts|timestamp|datetime)$/.test(last) || (parts.length > 1 && last === "at");
}

/** An identifier with about as many values as there are rows or users; `region_id` is not one. */
export function namesIdentifier(name: string): boolean {
  const parts = tokens(name);
  const last = parts.at(-1) ?? "";
  if (/^(uuid|guid|email)$/.test(last)) return true;
  if (last === "id") return parts.length === 1 || MANY.has(parts.at(-2) ?? "");
  return last.endsWith("id") && MANY.has(last.slice(0, -2));
}

/** Any kind of identifier. */
export function namesKey(name: string): boolean {
  return namesIdentifier(name) || /^(id|key)$/.test(tokens(name).at(-1) ?? "") || tokens(name)[0] === "id";
}

export function namesFlag(name: string): boolean {
  const parts = tokens(name);
  return (parts.length > 1 && /^(is|has)$/.test(parts[0] ?? "")) || parts.at(-1) === "flag";
}

/** The path has a date in it, written out or as a variable such as `{run_date}`. */
export function pathHasDate(path: string): boolean {
  if (/(?<!\d)(19|20)\d\d([-/_]?(0\d|1[0-2])|\/|$)|%Y/.test(path)) return true;
  return [...path.matchAll(/\{([^}]*)\}|([\w]+)=/g)].some(([, variable, key]) => {
    const name = variable ?? key ?? "";
    return namesPeriod(name) || PER_RUN.test(name);
  });
}

/** The path takes in the folders or files of many days, by a wildcard in a date. */
export function spansDates(path: string): boolean {
  const wildKeys = [...path.matchAll(/(\w+)=[^/]*(?:[*[]|\{[^}/]*,)/g)].map(([, key = ""]) => key);
  return wildKeys.some(namesPeriod) || /(?<!\d)(19|20)\d\d([-/]?[01]\d)?[-/]?\*/.test(path);
}

/** It cuts the rows into days or batches. */
export function namesSlice(name: string): boolean {
  return namesPeriod(name) || hasWord(name, SLICES);
}

/** The key of something that there can be very many of. `region_id` and `type_id` are not. */
export function namesManyThings(name: string): boolean {
  const [last = "", stem = ""] = tokens(name).toReversed();
  return namesIdentifier(name) || (last === "id" && !isAmong(SMALL, stem) && !namesSlice(stem));
}
