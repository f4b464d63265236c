import { simpleString, typeText, type DataType, type FrameColumns } from "../../engine/index";
import { printable } from "../terminal";

/** A column and what is nested in it, as `printSchema` draws them. */
function branches(name: string, type: DataType, depth: number): string[] {
  const line = (text: string): string => ` |${"    |".repeat(depth)}-- ${text}`;
  const inner = (part: string, of: DataType): string[] => branches(part, of, depth + 1);
  switch (type.kind) {
    case "array":
      return [line(`${name}: array`), ...inner("element", type.element)];
    case "map":
      return [line(`${name}: map`), ...inner("key", type.key), ...inner("value", type.value)];
    case "struct":
      return [
        line(`${name}: struct`),
        ...type.fields.flatMap((field) => inner(field.name, field.type)),
        ...(type.open ? [` |${"    |".repeat(depth + 1)}-- ...`] : []),
      ];
    default:
      return [line(`${name}: ${typeText(type)}`)];
  }
}

export function columnsText(frames: readonly FrameColumns[], file: string): string {
  const blocks = frames.map(({ variable = "query", range: { line, cell }, complete, columns }) => [
    `${variable}  ${file}:${cell === undefined ? "" : `cell ${cell}:`}${line}`,
    "root",
    ...columns.flatMap(({ name = "?", type }) => branches(name, type, 0)),
    ...(complete ? [] : [columns.length > 0 ? " |-- ... (it may have more)" : " |-- ... (not known)"]),
  ]);
  return blocks.map((lines) => `${lines.map(printable).join("\n")}\n`).join("\n");
}

export function columnsJson(frames: readonly FrameColumns[], path: string): string {
  const listed = frames.map(({ variable = null, range: { line, cell }, complete, columns }) => ({
    variable,
    line,
    cell,
    complete,
    columns: columns.map(({ name = null, type }) => ({ name, type: simpleString(type) ?? null })),
  }));
  return `${JSON.stringify({ version: 1, path, frames: listed }, undefined, 2)}\n`;
}
