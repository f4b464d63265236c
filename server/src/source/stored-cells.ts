import { type JSONPath, visit } from "jsonc-parser";
import type { Span, TextEdit } from "./document";
import { withFiniteNumbers } from "./json";
import { lineStartsOf } from "./lines";
import { cellEdits, type NotebookDocument } from "./notebook";

/** One JSON string of a cell's source. */
interface SourceString {
  readonly offset: number;
  readonly length: number;
  readonly value: string;
  readonly inList: boolean;
}

/** The index of the cell whose source is at this path, in a notebook of Jupyter, Synapse or Zeppelin. */
function cellAt(path: JSONPath): number | undefined {
  const [list, cell, key] = path.slice(
    path[0] === "worksheets" && path[1] === 0 ? 2 : path[0] === "properties" ? 1 : 0,
  );
  const isSource = list === "cells" ? key === "source" || key === "input" : list === "paragraphs" && key === "text";
  return isSource && typeof cell === "number" ? cell : undefined;
}

/** Where the cells of a notebook are written in its JSON. Cells count from 0. */
export class StoredCells {
  private readonly byCell = new Map<number, SourceString[]>();

  constructor(private readonly json: string) {
    visit(withFiniteNumbers(json), {
      onLiteralValue: (value: unknown, offset, length, _line, _column, pathOf) => {
        const path = pathOf();
        const cell = cellAt(path);
        if (cell === undefined || typeof value !== "string") return;
        const strings = this.byCell.get(cell) ?? [];
        strings.push({ offset, length, value, inList: typeof path.at(-1) === "number" });
        this.byCell.set(cell, strings);
      },
    });
  }

  /** Edits of the notebook's program as edits of its JSON. Outputs, metadata and all other characters stay as they are. */
  edits(document: NotebookDocument, edits: readonly TextEdit[]): TextEdit[] {
    return cellEdits(document, edits).map(({ cell, start, end, text }) => {
      const [first] = this.byCell.get(cell) ?? [];
      if (!first) throw new Error("the fix is in a cell that has no source");
      const lineBreak = first.inList ? `\\n"${this.separatorAt(first)}"` : "\\n";
      const lines = text.split("\n").map((line) => JSON.stringify(line).slice(1, -1));
      return { start: this.inFile(cell, start), end: this.inFile(cell, end), text: lines.join(lineBreak) };
    });
  }

  /** Where a stretch of a cell is in the JSON. Lines and columns count from 1. */
  spanOf(cell: number, line: number, column: number, endLine: number, endColumn: number): Span {
    const starts = lineStartsOf(this.sourceOf(cell));
    return {
      start: this.inFile(cell, (starts[line - 1] ?? 0) + column - 1),
      end: this.inFile(cell, (starts[endLine - 1] ?? 0) + endColumn - 1),
    };
  }

  /** The offset in the notebook's program of an offset in its JSON; undefined outside the cells' sources. */
  inProgram(offset: number): number | undefined {
    let before = 0;
    for (const [cell, strings] of this.byCell) {
      for (const string of strings) {
        if (string.offset <= offset && offset <= string.offset + string.length) {
          let characters = 0;
          const end = Math.min(offset, string.offset + string.length - 1);
          for (let at = string.offset + 1; at < end; at += this.widthAt(at)) characters++;
          // Each cell is followed by one line break.
          return before + cell + characters;
        }
        before += string.value.length;
      }
    }
    return undefined;
  }

  private sourceOf(cell: number): string {
    return (this.byCell.get(cell) ?? []).map(({ value }) => value).join("");
  }

  private widthAt(at: number): number {
    return this.json[at] !== "\\" ? 1 : this.json[at + 1] === "u" ? 6 : 2;
  }

  private inFile(cell: number, offset: number): number {
    const strings = this.byCell.get(cell) ?? [];
    let remaining = offset;
    for (const string of strings) {
      if (remaining < string.value.length || string === strings.at(-1)) {
        let at = string.offset + 1;
        for (; remaining > 0; remaining--) at += this.widthAt(at);
        return at;
      }
      remaining -= string.value.length;
    }
    return 0;
  }

  /** What the file puts between the strings of a list. */
  private separatorAt(first: SourceString): string {
    const before = this.json.slice(Math.max(0, first.offset - 200), first.offset);
    return `,${/\r?\n[ \t]*$/.exec(before)?.[0] ?? " "}`;
  }
}
