import { type CellContent, readCell } from "./cell";
import type { Language, SourceDocument, Span } from "./document";
import { applyEdits, blank } from "./edits";
import { type Line, linesOf, locator } from "./lines";

const HEADER = /^\s*(#|\/\/|--) ?(Fabric|Synapse Analytics) notebook source/;
const MARKER = /^(?:#|\/\/|--) ((?:PARAMETERS )?CELL|MARKDOWN|METADATA|ATTACHMENTS) \*{5,}\s*$/;
const MAGIC = /^(#|\/\/|--) MAGIC/;
const KERNEL = /"kernel_info":\s*\{[^{}]*?"name":\s*"([^"]*)"/;

export function hasFabricHeader(text: string): boolean {
  return HEADER.test(text.slice(0, 200));
}

/** The lines of each code cell. A cell's metadata follows it, under a marker of its own. */
function codeCells(text: string): Line[][] {
  const cells: Line[][] = [];
  let current: Line[] | undefined;
  for (const line of linesOf(text)) {
    const marker = MARKER.exec(line.text)?.[1];
    if (marker === undefined) current?.push(line);
    else if (marker.endsWith("CELL")) cells.push((current = []));
    else current = undefined;
  }
  return cells.filter((lines) => lines.length > 0);
}

/** A notebook of Microsoft Fabric, as its Git integration stores it: `NAME.Notebook/notebook-content.py`. */
export function readFabric(path: string, text: string, language: Language): SourceDocument {
  const document = { path, text, notebook: true, databricks: false, locate: locator(text) };
  // The other kernels run T-SQL in a warehouse, or Python without Spark.
  if (/^(sqldatawarehouse|jupyter)/.test(KERNEL.exec(text)?.[1] ?? ""))
    return { ...document, units: [], runs: [], ignored: "not-spark" };
  const cells = codeCells(text);
  const prefixes = cells.map((lines) => MAGIC.exec(lines.find((line) => line.text.trim())?.text ?? "")?.[0]);
  const masks = cells.flatMap((lines, index) => {
    const prefix = prefixes[index];
    const prefixed = lines.filter((line) => prefix !== undefined && line.text.startsWith(prefix));
    return prefixed.map(({ start }) => blank(text, { start, end: start + (prefix?.length ?? 0) }));
  });
  const masked = applyEdits(text, masks);
  const contents = cells.map((lines, index): CellContent => {
    const span: Span = { start: lines[0]?.start ?? 0, end: lines.at(-1)?.end ?? 0 };
    const linePrefix = prefixes[index] && `${prefixes[index]} `;
    return readCell(masked, span, { language, databricks: false, synapse: true, linePrefix });
  });
  return {
    ...document,
    units: contents.flatMap((content) => content.units),
    // `%run` names another notebook of the workspace, each of which has a folder, or with `-b` a script of this one's.
    runs: contents.flatMap(({ runs }) =>
      runs.map((run) => ({
        ...run,
        target: /\.(py|sql)$/.test(run.target)
          ? `Resources/builtin/${run.target}`
          : `../${run.target}.Notebook/notebook-content`,
      })),
    ),
  };
}
