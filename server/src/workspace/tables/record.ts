import { applyEdits, modify } from "jsonc-parser";
import { parse, stringify } from "smol-toml";
import { valueAt } from "../../source/json";
import type { TableEntry } from "../config/tables";
import type { ImportedTable } from "./imported";

const UNITS = ["B", "KB", "MB", "GB", "TB", "PB"];

/** Rounded up, so that it stays an upper bound. */
function sizeText(bytes: number): string {
  const unit = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Math.ceil((bytes / 1024 ** unit) * 10) / 10}${UNITS[unit] ?? ""}`;
}

export function entryOf({ bytes, rows, partitionBy, buckets }: ImportedTable): TableEntry {
  return {
    ...(bytes === undefined ? {} : { size: sizeText(bytes) }),
    ...(rows === undefined ? {} : { rows }),
    ...(partitionBy?.length ? { partitionBy } : {}),
    ...(buckets ? { buckets } : {}),
  };
}

/** The text of a `sparkvet.json` with the entry's keys set. Comments, other keys and `skewedKeys` stay. */
export function recordInJson(text: string, name: string, entry: TableEntry): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length };
  return Object.entries(entry).reduce(
    (current, [key, value]) =>
      applyEdits(current, modify(current, ["tables", name, key], value, { formattingOptions })),
    text.trim() ? text : "{}\n",
  );
}

/** TOML cannot be rewritten without losing comments, so the table's own section is replaced or appended. */
export function recordInToml(text: string, name: string, entry: TableEntry): string {
  const document = parse(text);
  const prefix = valueAt(document, "tool", "sparkvet") === undefined ? [] : ["tool", "sparkvet"];
  const header = `[${[...prefix, "tables", JSON.stringify(name)].join(".")}]`;
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const inline = (value: unknown): string => stringify({ value }).trim().slice("value = ".length);
  const lines = text.split(lineEnd);
  if (!lines.includes(header)) lines.push(...(lines.at(-1) ? [""] : []), header, "");
  const start = lines.indexOf(header) + 1;
  const { buckets, ...plain } = entry;
  const values = Object.entries(plain).map(([key, value]) => [key, inline(value)]);
  if (buckets) values.push(["buckets", `{ count = ${buckets.count}, columns = ${inline(buckets.columns)} }`]);
  for (const [key = "", value = ""] of values.reverse()) {
    const at = lines.findIndex((line, index) => index >= start && new RegExp(`^(\\[|${key}\\s*=)`).test(line));
    if (lines[at]?.startsWith(key)) lines[at] = `${key} = ${value}`;
    else lines.splice(start, 0, `${key} = ${value}`);
  }
  const result = lines.join(lineEnd);
  try {
    parse(result);
  } catch (cause) {
    throw new Error(`"${name}" is written in a form that cannot be updated; use --dry-run and copy the values`, {
      cause,
    });
  }
  return result;
}
