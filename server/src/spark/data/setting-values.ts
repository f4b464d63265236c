import { versionAtLeast } from "./environment";
import type { Setting } from "./settings";

const INT_LIMIT = 2 ** 31;
const BINARY_UNITS_SINCE = "4.0";

/** What Spark wants in place of `value`, as a phrase; undefined if it accepts the value. */
export function expectedInstead(setting: Setting, value: string, version?: string): string | undefined {
  const text = value.trim();
  // Spark substitutes variables before it reads the value.
  if (text.includes("${")) return undefined;
  switch (setting.type) {
    case "boolean":
      return /^(true|false)$/i.test(text) ? undefined : "true or false";
    case "int":
    case "long":
      if (!/^[+-]?\d+$/.test(text)) return "a whole number";
      if (setting.type === "int" && (Number(text) >= INT_LIMIT || Number(text) < -INT_LIMIT)) {
        return "a whole number below 2,147,483,648";
      }
      return outOfRange(setting, Number(text));
    case "double":
      if (!/^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?[df]?|NaN|Infinity)$/i.test(text)) return "a number";
      return outOfRange(setting, parseFloat(text));
    case "bytes":
      if (/^\d+[kmgtp]ib?$/i.test(text) && versionAtLeast(version, BINARY_UNITS_SINCE) === false)
        return "a unit without the i, such as 512m or 4g";
      return /^-?\d+([kmgtp](i?b)?|[kmgtp]i|b)?$/i.test(text)
        ? undefined
        : "a whole number with a unit and no space, such as 512m or 4g";
    case "time":
      return /^-?\d+(us|ms|s|m|min|h|d)?$/i.test(text)
        ? undefined
        : "a whole number with one of the units us, ms, s, min, h or d";
    case "enum": {
      const same = (allowed: string): boolean =>
        setting.exactCase ? allowed === text : allowed.toLowerCase() === text.toLowerCase();
      return !setting.values || setting.values.some(same) ? undefined : `one of ${setting.values.join(", ")}`;
    }
    case "string":
      return undefined;
  }
}

function outOfRange({ rejects = [] }: Setting, amount: number): string | undefined {
  if (!rejects.includes(String(amount))) return undefined;
  return rejects.includes("0") && rejects.includes("-1") ? "a number above 0" : `a number other than ${String(amount)}`;
}
