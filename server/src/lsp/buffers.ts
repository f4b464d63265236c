import { fileURLToPath, pathToFileURL } from "node:url";
import {
  type Connection,
  type InlayHintParams,
  type Location,
  NotebookCellKind,
  type NotebookDocument,
  NotebookDocuments,
  type Position,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Range, SourceDocument } from "../source/document";
import { type FileKind, kindOf } from "../source/kind";
import { hasCells, languageNamed, type NotebookCell, notebookDocument } from "../source/notebook";
import { StoredCells } from "../source/stored-cells";
import { statOf } from "../workspace/files";
import { absolute, below } from "../workspace/paths";
import type { Overlay } from "../workspace/project";
import { digest } from "../workspace/store";
import type { Place } from "./protocol";

/** A file that the editor has open. */
export interface OpenFile {
  readonly path: string;
  readonly uri: string;
  /** The file's one text, or a notebook's cells. */
  readonly parts: readonly TextDocument[];
  readonly notebook?: NotebookDocument;
}

const KINDS = new Map<string, FileKind>([
  ["python", "python"],
  ["scala", "scala"],
  ["sql", "sql"],
  ["yaml", "yaml"],
  ["shellscript", "shell"],
  ["sh", "shell"],
]);

/** A buffer that is no file on this disk gets a folder of its own, in which nothing else exists. */
export function pathOf(uri: string): string {
  try {
    return absolute(fileURLToPath(uri));
  } catch {
    return absolute(`/sparkvet-buffers/${digest(uri)}/${/[^/:]*$/.exec(uri)?.[0] || "buffer"}`);
  }
}

export function cellsOf({ notebook, parts }: OpenFile): NotebookCell[] {
  return parts.map((part, index) => ({
    text: part.getText(),
    language: notebook?.cells[index]?.kind === NotebookCellKind.Code ? languageNamed(part.languageId) : undefined,
  }));
}

export function overlayOf(file: OpenFile): Overlay {
  const { path, notebook, parts } = file;
  if (!notebook)
    return { text: parts[0]?.getText() ?? "", kind: kindOf(path) ?? KINDS.get(parts[0]?.languageId ?? "") };
  const databricks = JSON.stringify(notebook.metadata ?? {}).includes("application/vnd.databricks");
  return { document: notebookDocument(path, cellsOf(file), databricks) };
}

const storedCells = new WeakMap<OpenFile, StoredCells>();

/** For a notebook that is open as JSON, as those of Synapse and Zeppelin always are. */
function storedCellsOf(file: OpenFile): StoredCells {
  let cells = storedCells.get(file);
  if (!cells) storedCells.set(file, (cells = new StoredCells(file.parts[0]?.getText() ?? "")));
  return cells;
}

/** The offset in the file's document, in which each cell is followed by one line break. Outside all cells, -1. */
export function offsetIn(file: OpenFile, document: SourceDocument, uri: string, position: Position): number {
  const { parts, notebook } = file;
  if (hasCells(document) && !notebook) return storedCellsOf(file).inProgram(parts[0]?.offsetAt(position) ?? 0) ?? -1;
  let offset = 0;
  for (const part of parts) {
    if (part.uri === uri) return offset + part.offsetAt(position);
    offset += part.getText().length + 1;
  }
  return 0;
}

/** The end of a place, if it is in the text and the lines that hints are wanted for. */
export function hintPosition(
  { uri, range: { end } }: Location,
  { textDocument, range }: InlayHintParams,
): Position | undefined {
  return uri === textDocument.uri && range.start.line <= end.line && end.line <= range.end.line ? end : undefined;
}

/** Keeps the editor's texts and notebooks, and translates between their addresses and the engine's. */
export class Buffers {
  private readonly texts = new TextDocuments(TextDocument);
  private readonly notebooks = new NotebookDocuments(TextDocument);
  private readonly byPath = new Map<string, OpenFile>();

  /** Calls `onChange` when a file is opened, edited or closed. */
  listen(connection: Connection, onChange: (path: string) => void): void {
    const update = (uri: string, content?: Pick<OpenFile, "parts" | "notebook">): void => {
      const path = pathOf(uri);
      // A notebook that is also open as JSON text is still read from its cells.
      if (this.byPath.get(path)?.notebook && content && !content.notebook) return;
      if (content) this.byPath.set(path, { path, uri, ...content });
      else this.byPath.delete(path);
      onChange(path);
    };
    const updateNotebook = (notebook: NotebookDocument): void => {
      const parts = notebook.cells.map(
        (cell) => this.notebooks.getCellTextDocument(cell) ?? TextDocument.create(cell.document, "", 0, ""),
      );
      update(notebook.uri, { notebook, parts });
    };
    // A client may send a cell as a text before it knows that the notebook is ours.
    const isCell = (uri: string): boolean => uri.startsWith("vscode-notebook-cell:");
    this.texts.onDidChangeContent(
      ({ document }) => isCell(document.uri) || update(document.uri, { parts: [document] }),
    );
    this.texts.onDidClose(({ document }) => this.at(pathOf(document.uri))?.notebook ?? update(document.uri));
    this.notebooks.onDidOpen(updateNotebook);
    this.notebooks.onDidChange((event) => updateNotebook(event.notebookDocument));
    this.notebooks.onDidClose((notebook) => update(notebook.uri));
    this.texts.listen(connection);
    this.notebooks.listen(connection);
  }

  /** A new object after every change, so comparing two tells whether an answer has gone stale. */
  at(path: string): OpenFile | undefined {
    return this.byPath.get(path);
  }

  /** By the address of a file or of one of its cells. */
  owning(uri: string): OpenFile | undefined {
    return this.at(pathOf(this.notebooks.findNotebookDocumentForCell(uri)?.uri ?? uri));
  }

  /** VS Code keeps a notebook open for minutes after its tab is closed, even once its file is gone. */
  forgetNotebooksIn(deleted: string): string[] {
    const gone = [...this.byPath.values()].filter(
      ({ path, notebook }) => notebook && below(deleted, path) !== undefined && !statOf(path),
    );
    for (const { path } of gone) this.byPath.delete(path);
    return gone.map(({ path }) => path);
  }

  paths(): string[] {
    return [...this.byPath.keys()];
  }

  /** Like `locate`, but a place in a closed Jupyter notebook keeps its cell. */
  place(path: string, range: Range): Place {
    const { cell } = range;
    if (cell === undefined || this.at(path) || kindOf(path) !== "ipynb") return this.locate(path, range);
    return { ...this.locate(path, { ...range, cell: undefined }), cell: cell - 1 };
  }

  /** The cells of a notebook that is not open have no address, so a place in one becomes the top of its file. */
  locate(path: string, { cell, line, column, endLine, endColumn }: Range): Location {
    const file = this.at(path);
    const part = cell === undefined ? undefined : file?.notebook && file.parts[cell - 1];
    const uri = part?.uri ?? file?.uri ?? pathToFileURL(path).href;
    const json = cell === undefined || file?.notebook ? undefined : file?.parts[0];
    if (file && json && cell !== undefined) {
      const { start, end } = storedCellsOf(file).spanOf(cell - 1, line, column, endLine, endColumn);
      return { uri, range: { start: json.positionAt(start), end: json.positionAt(end) } };
    }
    if (cell !== undefined && !part)
      return { uri, range: { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } } };
    return {
      uri,
      range: { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } },
    };
  }
}
