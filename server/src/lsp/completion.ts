/** Completion of columns, tables and views. */
import { type CompletionItem, CompletionItemKind, type TextDocumentPositionParams } from "vscode-languageserver/node";
import { markedAt, type Suggestion, suggestionsIn, type TableView } from "../engine/index";
import type { SourceDocument } from "../source/document";
import type { Overlay } from "../workspace/project";
import { offsetIn, type OpenFile, overlayOf } from "./buffers";
import { editedOverlay } from "./fixing";
import { Session } from "./session";

const KINDS: Record<Suggestion["kind"], CompletionItemKind> = {
  column: CompletionItemKind.Field,
  field: CompletionItemKind.Property,
  view: CompletionItemKind.Interface,
  table: CompletionItemKind.Struct,
};

export async function completeColumn(
  { analyses }: Session,
  file: OpenFile,
  { textDocument, position }: TextDocumentPositionParams,
): Promise<CompletionItem[]> {
  const { path } = file;
  let [word, offset] = [{ start: 0, end: 0 }, 0];
  const marked = (document: SourceDocument): Overlay | undefined => {
    offset = offsetIn(file, document, textDocument.uri, position);
    const unit = document.units.find(({ start, end }) => start <= offset && offset <= end);
    const mark =
      unit && unit.language !== "settings" && analyses.checker.analyzer.mayHoldSpark(path)
        ? markedAt(unit, offset)
        : undefined;
    if (mark) ({ word } = mark);
    return mark && editedOverlay(file, overlayOf(file), document, mark.edits);
  };
  const suggestions = await analyses.withCopy(file, marked, async () => {
    const { tableNames } = analyses.checker.project.configurations.for(path).configuration;
    const tables = [...analyses.tablesFor(path).values()];
    const views = new Map(
      tables.map(({ key, columns, open }): [string, TableView] => [
        key,
        { changes: [{ effect: "merge", columns, open }], own: [] },
      ]),
    );
    return suggestionsIn(await analyses.inspectWithCallers(path, views), word, [
      ...tableNames,
      ...tables.map(({ name }) => name),
    ]);
  });
  const at = (target: number): typeof position => ({ ...position, character: position.character + target - offset });
  const range = { start: at(word.start), end: at(word.end) };
  return (suggestions ?? []).map(({ kind, name, text, type }, index) => ({
    label: name,
    kind: KINDS[kind],
    detail: type ?? kind,
    labelDetails: { description: type },
    // Before any other extension's, and in the frame's order.
    sortText: `!${String(index).padStart(4, "0")}`,
    filterText: text.replaceAll("`", ""),
    textEdit: { range, newText: text },
  }));
}
