import { locateInString } from "../interpreter/strings";
import { textOf, type Invocation, type Value } from "../interpreter/values";
import type { Apply } from "../plan/column";
import type { Driver } from "./driver";
import { addStep } from "./steps";
import type { Reader, Writer } from "./values";

/** Notes a pattern of dates and times, if its text is known. */
export function notePattern(
  m: Driver,
  call: Pick<Invocation, "name" | "site">,
  given: Value | undefined,
  parses: boolean,
  column?: Apply,
): void {
  const value = given?.kind === "column" ? given.literal : given;
  const pattern = textOf(value);
  // SQL keeps the escapes of its strings as they are written.
  if (!pattern || (m.api.sql && pattern.includes("\\")) || value?.kind !== "string") return;
  addStep(m, "pattern", call, [], {
    pattern,
    text: locateInString(value, { start: 0, end: pattern.length }),
    parses,
    column,
  });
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
  for (const { call, value } of target.patterns?.values() ?? []) notePattern(m, call, value, target.kind === "reader");
}
