import { type CellContent, readCell } from "./cell";
import type { Language, Span } from "./document";
import { listAt, stringAt, valueAt, withFiniteNumbers } from "./json";
import { languageNamed, type NotebookCell, type NotebookDocument, notebookDocument } from "./notebook";

const DATABRICKS = "application/vnd.databricks.v1+notebook";

function sourceOf(cell: unknown): string {
  const source = valueAt(cell, "source") ?? valueAt(cell, "input");
  if (Array.isArray(source)) return source.filter((line) => typeof line === "string").join("");
  return typeof source === "string" ? source : "";
}

/** Throws, with the reason, if it is not JSON. */
export function parseNotebook(json: string): unknown {
  try {
    return JSON.parse(withFiniteNumbers(json));
  } catch (cause) {
    const reason = /^<{7} /m.test(json)
      ? "it has merge conflict markers"
      : json.trimStart().startsWith("{") && !json.trimEnd().endsWith("}")
        ? "the file is truncated"
        : `its JSON is broken (${cause instanceof Error ? cause.message : String(cause)})`;
    throw new Error(`not a valid notebook: ${reason}`, { cause });
  }
}

/** `%run` names a notebook by its folder in the workspace, and Git keeps them all in one. */
function readSynapseCell(text: string, span: Span, language: Language): CellContent {
  const { units, runs } = readCell(text, span, { language, databricks: false, synapse: true });
  return { units, runs: runs.map((run) => ({ ...run, target: `${run.target.replace(/^.*\//, "")}.json` })) };
}

/** An ARM template can hold notebooks too, further down. */
export function isSynapseNotebook(json: string): boolean {
  return json.includes('"nbformat"') && !json.includes('"$schema"') && /^[^{]*\{[^{]*"properties"\s*:\s*\{/.test(json);
}

/** A notebook of Jupyter or of Azure Synapse. */
export function readIpynb(path: string, json: string): NotebookDocument {
  // Editors create a new notebook as an empty file.
  if (!/\S/.test(json)) return notebookDocument(path, []);
  const file = parseNotebook(json);
  // Synapse keeps a Jupyter notebook inside a resource of its own.
  const synapse = Array.isArray(valueAt(file, "properties", "cells"));
  const notebook = synapse ? valueAt(file, "properties") : file;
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
    const own = isCode ? (chosen ? languageNamed(chosen) : language) : undefined;
    const read = synapse && own ? (text: string, span: Span) => readSynapseCell(text, span, own) : undefined;
    return { text: sourceOf(cell), language: own, read };
  });
  return notebookDocument(path, cells, valueAt(metadata, DATABRICKS) !== undefined);
}
