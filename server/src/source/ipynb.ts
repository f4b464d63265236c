import { visit } from "jsonc-parser";
import type { TextEdit } from "./document";
import { applyEdits } from "./edits";
import { listAt, stringAt, valueAt } from "./json";
import { cellEdits, languageNamed, type NotebookCell, type NotebookDocument, notebookDocument } from "./notebook";

const DATABRICKS = "application/vnd.databricks.v1+notebook";

function sourceOf(cell: unknown): string {
  const source = valueAt(cell, "source") ?? valueAt(cell, "input");
  if (Array.isArray(source)) return source.filter((line) => typeof line === "string").join("");
  return typeof source === "string" ? source : "";
}

export function readIpynb(path: string, json: string): NotebookDocument {
  // Editors create a new notebook as an empty file.
  if (!/\S/.test(json)) return notebookDocument(path, []);
  let notebook: unknown;
  try {
    notebook = JSON.parse(json);
  } catch (cause) {
    const reason = /^<{7} /m.test(json)
      ? "it has merge conflict markers"
      : json.trimStart().startsWith("{") && !json.trimEnd().endsWith("}")
        ? "the file is truncated"
        : `its JSON is broken (${cause instanceof Error ? cause.message : String(cause)})`;
    throw new Error(`not a valid notebook: ${reason}`, { cause });
  }
  const holder = listAt(notebook, "worksheets")[0] ?? notebook;
  if (!Array.isArray(valueAt(holder, "cells"))) throw new Error('not a valid notebook: it has no "cells" list');
  const metadata = valueAt(notebook, "metadata");
  const kernel = [
    stringAt(metadata, DATABRICKS, "language"),
    stringAt(metadata, "language_info", "name"),
    stringAt(metadata, "kernelspec", "language"),
    stringAt(metadata, "kernelspec", "name"),
  ].filter((name): name is string => Boolean(name));
  const language = kernel.length === 0 ? "python" : kernel.map(languageNamed).find(Boolean);
  const cells = listAt(holder, "cells").map((cell): NotebookCell => {
    const chosen = stringAt(cell, "metadata", "vscode", "languageId");
    const isCode = valueAt(cell, "cell_type") === "code";
    return { text: sourceOf(cell), language: isCode ? (chosen ? languageNamed(chosen) : language) : undefined };
  });
  return notebookDocument(path, cells, valueAt(metadata, DATABRICKS) !== undefined);
}

/** One JSON string of a cell's source. */
interface SourceString {
  readonly offset: number;
  readonly length: number;
  readonly value: string;
  readonly inList: boolean;
}

function sourceStrings(json: string): Map<number, SourceString[]> {
  const byCell = new Map<number, SourceString[]>();
  visit(json, {
    onLiteralValue(value: unknown, offset, length, _line, _column, pathOf) {
      const path = pathOf();
      const [cells, cell, key] = path[0] === "worksheets" && path[1] === 0 ? path.slice(2) : path;
      if (cells !== "cells" || typeof cell !== "number" || typeof value !== "string") return;
      if (key !== "source" && key !== "input") return;
      const strings = byCell.get(cell) ?? [];
      strings.push({ offset, length, value, inList: typeof path.at(-1) === "number" });
      byCell.set(cell, strings);
    },
  });
  return byCell;
}

/** Where the character at `offset` of a cell is written in the JSON. */
function jsonOffset(json: string, strings: readonly SourceString[], offset: number): number {
  let remaining = offset;
  for (const string of strings) {
    if (remaining < string.value.length || string === strings.at(-1)) {
      let at = string.offset + 1;
      for (; remaining > 0; remaining--) at += json[at] !== "\\" ? 1 : json[at + 1] === "u" ? 6 : 2;
      return at;
    }
    remaining -= string.value.length;
  }
  throw new Error("the fix is in a cell that has no source");
}

/** What the file puts between the strings of a list. */
function separatorOf(json: string, first: SourceString): string {
  const before = json.slice(Math.max(0, first.offset - 200), first.offset);
  return `,${/\r?\n[ \t]*$/.exec(before)?.[0] ?? " "}`;
}

/** Makes edits of the notebook's program in its JSON. Outputs, metadata and all other characters stay as they are. */
export function editIpynb(json: string, document: NotebookDocument, edits: readonly TextEdit[]): string {
  const byCell = sourceStrings(json);
  const jsonEdits = cellEdits(document, edits).map((edit): TextEdit => {
    const strings = byCell.get(edit.cell) ?? [];
    const lineBreak = strings[0]?.inList ? `\\n"${separatorOf(json, strings[0])}"` : "\\n";
    return {
      start: jsonOffset(json, strings, edit.start),
      end: jsonOffset(json, strings, edit.end),
      text: edit.text
        .split("\n")
        .map((line) => JSON.stringify(line).slice(1, -1))
        .join(lineBreak),
    };
  });
  return applyEdits(json, jsonEdits);
}
