import { type Node, parseTree } from "jsonc-parser";
import type { SettingEntry, SettingsUnit, Span } from "./document";
import { readSubmitOptions } from "./submit";

const LIVY_KEYS = new Map([
  ["driverMemory", "spark.driver.memory"],
  ["driverCores", "spark.driver.cores"],
  ["executorMemory", "spark.executor.memory"],
  ["executorCores", "spark.executor.cores"],
  ["numExecutors", "spark.executor.instances"],
]);

/** The JSON body of a `%%configure` cell: Livy's session request, or AWS Glue's job arguments. */
export function readConfigure(text: string, span: Span): SettingsUnit {
  const start = span.start + Math.max(0, text.slice(span.start, span.end).indexOf("{"));
  const entries: SettingEntry[] = [];
  const inside = (node: Node): Span => {
    const quote = node.type === "string" ? 1 : 0;
    return { start: start + node.offset + quote, end: start + node.offset + node.length - quote };
  };
  const collect = (object: Node | undefined, nested: boolean): void => {
    for (const property of object?.children ?? []) {
      const [name, value] = property.children ?? [];
      if (typeof name?.value !== "string" || !value) continue;
      const key = LIVY_KEYS.get(name.value) ?? name.value;
      if (key === "conf" && value.type === "object" && !nested) collect(value, true);
      else if (/^(--)?conf$/.test(key) && value.type === "string")
        entries.push(...readSubmitOptions(text, inside(value)));
      else if (nested || key.startsWith("spark.")) {
        const known = ["string", "number", "boolean"].includes(value.type);
        entries.push({
          key,
          value: known ? String(value.value) : undefined,
          keySpan: inside(name),
          valueSpan: inside(value),
        });
      }
    }
  };
  const body = text.slice(start, span.end);
  // The parser recurses, and no real request has this many brackets.
  if ((body.match(/[[{]/g)?.length ?? 0) < 1000) collect(parseTree(body), false);
  return { language: "settings", start: span.start, end: span.end, entries };
}
