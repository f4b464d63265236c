import { type CellContent, codeUnit, readCell } from "./cell";
import type { Language, SourceDocument, Span } from "./document";
import { applyEdits, blank } from "./edits";
import { linesOf, locator } from "./lines";
import { StatementTracker } from "./statements";

const COMMENT: Readonly<Record<Language, string>> = { python: "#", scala: "//", sql: "--" };
const DATABRICKS_HEADER = /^\s*(#|\/\/|--) ?Databricks notebook source/;
const COMMAND = /^(#|\/\/|--) COMMAND -{5,}\s*$/;
const PERCENT = /^(?:#|\/\/)[ \t]*(?:%%(?:[ \t].*)?|In ?\[[ \d]*\]:[ \t]*)$/m;

export function hasDatabricksHeader(text: string): boolean {
  return DATABRICKS_HEADER.test(text.slice(0, 200));
}

function databricksCells(text: string): Span[] {
  const markers = linesOf(text).filter((line) => COMMAND.test(line.text));
  return [0, ...markers.map((marker) => marker.end)].map((start, index) => ({
    start,
    end: markers[index]?.start ?? text.length,
  }));
}

/** Undefined when no marker stands between top-level statements. */
function percentCells(text: string, language: Language): Span[] | undefined {
  const mayHaveMarker = text.includes("%%") || text.includes("In[") || text.includes("In [");
  if (language === "sql" || !mayHaveMarker || !PERCENT.test(text)) return undefined;
  const tracker = new StatementTracker(language);
  const starts: number[] = [];
  let pending: number[] = [];
  for (const line of linesOf(text)) {
    if (tracker.atStatement && PERCENT.test(line.text)) pending.push(line.start);
    else if (!/^\s*(#|\/\/|$)/.test(line.text)) {
      // A marker inside a function's body does not end the function.
      if (!/^\s/.test(line.text)) starts.push(...pending);
      pending = [];
    }
    if (!/^\s*[!%]\w/.test(line.text)) tracker.pass(line);
  }
  starts.push(...pending);
  if (starts.length === 0) return undefined;
  return [0, ...starts].map((start, index) => ({ start, end: starts[index] ?? text.length }));
}

/** A cell in another language is kept in comments: `# MAGIC %sql` by Databricks, `# %%sql` by Jupytext. */
function commentPrefix(cell: string, language: Language): string | undefined {
  const comment = COMMENT[language];
  const lines = cell.split(/[\r\n]+/).filter((line) => line.trim());
  if (!lines.every((line) => line.startsWith(comment))) return undefined;
  if (lines.some((line) => line.startsWith(`${comment} MAGIC`))) return `${comment} MAGIC`;
  return lines.slice(0, 2).some((line) => /^\S+ %%(sql|sparksql|configure)\b/.test(line)) ? comment : undefined;
}

/** A Python, Scala or SQL file: one module, or a notebook kept as source. */
export function readScript(path: string, text: string, language: Language): SourceDocument {
  const databricks = hasDatabricksHeader(text) || text.includes(`\n${COMMENT[language]} COMMAND ----------`);
  const cells = databricks ? databricksCells(text) : percentCells(text, language);
  const locate = locator(text);
  if (!cells)
    return { path, text, units: [codeUnit(language, text, 0)], notebook: false, databricks, runs: [], locate };

  const prefixes = cells.map((cell) => commentPrefix(text.slice(cell.start, cell.end), language));
  const masks = cells.flatMap((cell, index) => {
    const prefix = prefixes[index];
    if (prefix === undefined) return [];
    return linesOf(text, cell).map((line) => {
      const isCode = line.text.startsWith(prefix) && !PERCENT.test(line.text);
      return blank(text, isCode ? { start: line.start, end: line.start + prefix.length } : line);
    });
  });
  const masked = applyEdits(text, masks);
  const contents = cells.map((cell, index): CellContent => {
    const prefix = prefixes[index];
    // A commented cell that names no language is prose.
    if (prefix !== undefined && !/^\s*[%!]/.test(masked.slice(cell.start, cell.end))) return { units: [], runs: [] };
    return readCell(masked, cell, {
      language,
      databricks,
      linePrefix: prefix === undefined ? undefined : `${prefix} `,
    });
  });
  return {
    path,
    text,
    units: contents.flatMap((content) => content.units),
    notebook: true,
    databricks,
    runs: contents.flatMap((content) => content.runs),
    locate,
  };
}
