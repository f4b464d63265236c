export { tableKey } from "../plan/tables";
export { findRule, RULES } from "../rules/index";
export { CATEGORIES, type Rule } from "../rules/rule";
export type { FileAnalysis, Gap, Use } from "./analysis";
export { Analyzer } from "./analyzer";
export { applyFixes, firstFix } from "./apply";
export type { Definitions } from "./definitions";
export { faultOfFixes, type FileState, findingsOf } from "./fix-result";
export { countChecked, gapsOf } from "./gaps";
export { launchedFiles } from "./launches";
export { RANK } from "./level";
export { mergeAnalyses } from "./merge";
export { scalaDeclarations } from "./scala-index";
export { sizeCommentEdit } from "./size-comment";
export { suppressionEdit } from "./suppression";

export { simpleString, typeText, type DataType } from "../columns/types";
export type { FrameColumns } from "./frames";

export { ddlOf, faultOfColumns, parseType, typeFromJson } from "../columns/ddl";
export type { StoredColumn } from "../columns/stored";
export type { DataFile, TableView, TableViews } from "../plan/tables";
export { type IndexedTable, relinked, TableIndex } from "./table-index";

export type { Inspection } from "./inspection";
export { type Suggestion, suggestionsIn } from "./navigation/completion";
export { type ColumnFacts, columnFactsAt, type FrameFacts, frameFactsOf, tablesReadAt } from "./navigation/facts";
export { markedAt } from "./navigation/marker";
export { renamingOf } from "./navigation/rename";
export {
  highlightsIn,
  namedAt,
  namedNearby,
  type Neighbours,
  referencesOf,
  type Trace,
  traceColumn,
} from "./navigation/trace";
