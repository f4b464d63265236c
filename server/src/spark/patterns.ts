import { constantText, type Apply, type Column } from "../columns/column";
import type { Invocation, Value } from "../interpreter/values";
import { FORMATS_BY_PATTERN, PARSES_BY_PATTERN } from "./data/datetime-patterns";
import type { Driver } from "./driver";
import { operand } from "./operands";
import { addStep, type Called } from "./steps";
import type { Reader, Writer } from "./values";

/** Notes a pattern of dates and times, if its text is known. */
function notePattern(m: Driver, call: Called, given: Column | undefined, parses: boolean, column?: Apply): void {
  const pattern = constantText(given);
  if (!pattern || given?.kind !== "constant") return;
  // With an escape, the pattern's characters are not where they are written.
  const text = given.at && {
    ...given.at,
    approximate: given.at.approximate === true || given.at.end - given.at.start !== pattern.length,
  };
  addStep(m, "pattern", call, [], { pattern, text, parses, column });
}

export function notePatternOf(m: Driver, apply: Apply): void {
  const parses = PARSES_BY_PATTERN.has(apply.name);
  if (parses || FORMATS_BY_PATTERN.has(apply.name)) notePattern(m, apply, apply.operands[1], parses, apply);
}

/** Keeps an option that is a pattern, until the format is known. */
export function keepPattern(target: Reader | Writer, key: string, call: Invocation, value: Value | undefined): void {
  if (/^(date|timestamp(NTZ)?)Format$/i.test(key))
    (target.patterns ??= new Map()).set(key.toLowerCase(), { call, value });
}

/** Only the formats that hold dates as text look at these options. */
export function noteOptionPatterns(m: Driver, target: Reader | Writer, format: string | undefined): void {
  const stored = format === "cloudfiles" ? target.options.get("cloudfiles.format") : format;
  if (!/(^|\.)(csv|json|xml)$/i.test(stored ?? "")) return;
  for (const { call, value } of target.patterns?.values() ?? [])
    notePattern(m, call, value && operand(value), target.kind === "reader");
}
