import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The rows of one of this folder's tables, by column name. */
export function readTable<Column extends string>(name: string): Record<Column, string>[] {
  const path = join(__dirname, name);
  const [header, ...lines] = existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
  const columns = header?.split("\t") ?? [];
  return lines.map(
    (line) =>
      Object.fromEntries(line.split("\t").map((cell, index) => [columns[index], cell])) as Record<Column, string>,
  );
}

export function writeTable<Column extends string>(
  name: string,
  columns: readonly Column[],
  rows: readonly Record<Column, string>[],
): void {
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  writeFileSync(join(__dirname, name), lines.map((cells) => `${cells.join("\t")}\n`).join(""));
}
