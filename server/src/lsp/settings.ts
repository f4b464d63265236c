import {
  type CompletionList,
  CompletionItemKind,
  type MarkupKind,
  type TextDocumentPositionParams,
} from "vscode-languageserver";
import { kindOf } from "../source/kind";
import { allSettings, findSetting, type Setting } from "../spark/data/settings";
import type { OpenFile } from "./buffers";
import { code, markup } from "./markdown";
import { meaningOf } from "./setting-meanings";

const LONGEST_KEY = 200;
const MOST_KEYS = 60;

function describe(setting: Setting): string {
  return [
    `**Spark setting** ${code(setting.key)}\n`,
    `${meaningOf(setting.key)}\n`,
    `- Type: ${setting.values?.map(code).join(" or ") ?? setting.type}`,
    `- Default: ${setting.default === undefined ? "none" : code(setting.default)}`,
    ...(setting.since ? [`- Since: Spark ${setting.since}`] : []),
    ...(setting.removed ? [`- Removed in: Spark ${setting.removed}`] : []),
    ...(setting.scope === "core" || setting.scope === "static" ? ["- Fixed when the application starts"] : []),
  ].join("\n");
}

export function settingHelpAt(text: string, offset: number): string | undefined {
  const [before = ""] = /[\w.-]*$/.exec(text.slice(Math.max(0, offset - LONGEST_KEY), offset)) ?? [];
  const [after = ""] = /^[\w.-]*/.exec(text.slice(offset, offset + LONGEST_KEY)) ?? [];
  const setting = (before + after).startsWith("spark.") ? findSetting(before + after) : undefined;
  return setting && describe(setting);
}

/** A key that starts with what is typed comes first, then one that has its words, then one that has its letters. */
function rankOf(key: string, typed: string): number {
  const [whole, wanted] = [key.toLowerCase(), typed.toLowerCase()];
  const holds = (parts: readonly string[]): boolean =>
    parts.reduce(
      (from, part) => (from < 0 || !whole.includes(part, from) ? -1 : whole.indexOf(part, from) + part.length),
      0,
    ) >= 0;
  return whole.startsWith(wanted) ? 0 : holds(wanted.split(".")) ? 1 : holds(wanted.split("")) ? 2 : Infinity;
}

/** Keys are offered only where one can stand. In code, a bare `spark.` is the session. */
export function completeSetting(
  file: OpenFile,
  { textDocument, position: given }: TextDocumentPositionParams,
  formats: readonly MarkupKind[] | undefined,
): CompletionList | undefined {
  const part = file.parts.find(({ uri }) => uri === textDocument.uri);
  // A position past the end of its line means that end.
  const position = part?.positionAt(part.offsetAt(given)) ?? given;
  const line =
    part?.getText({ start: { line: position.line, character: 0 }, end: { line: position.line + 1, character: 0 } }) ??
    "";
  const before = line.slice(Math.max(0, position.character - LONGEST_KEY), position.character);
  const pattern =
    kindOf(file.path) === "properties" ? /^\s*([\w.-]+)$/ : /(?:["']|--conf[ =]\s*|\b(?:SET|set)\s+)(spark\.[\w.-]*)$/;
  const typed = (kindOf(file.path) === "yaml" ? /^\s*["']?(spark\.[\w.-]*)$/ : pattern).exec(before)?.[1];
  if (typed === undefined) return undefined;
  const [rest = ""] = /^[\w.-]*/.exec(line.slice(position.character)) ?? [];
  const range = {
    start: { ...position, character: position.character - typed.length },
    end: { ...position, character: position.character + rest.length },
  };
  const matching = allSettings()
    .filter(({ internal, removed }) => !internal && !removed)
    .map((setting) => ({ setting, rank: rankOf(setting.key, typed) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank || a.setting.key.length - b.setting.key.length);
  const items = matching.slice(0, MOST_KEYS).map(({ setting }, index) => ({
    label: setting.key,
    kind: CompletionItemKind.Property,
    detail: setting.type,
    documentation: markup(describe(setting), formats),
    sortText: String(index).padStart(3, "0"),
    textEdit: { range, newText: setting.key },
  }));
  return { isIncomplete: matching.length > items.length, items };
}
