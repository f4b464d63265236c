export { findRule, RULES } from "../rules/index";
export { CATEGORIES, type Rule } from "../rules/rule";
export type { FileAnalysis } from "./analysis";
export { Analyzer } from "./analyzer";
export { applyFixes } from "./apply";
export { mergeAnalyses } from "./merge";
export { scalaDeclarations } from "./scala-index";
export { suppressionEdit } from "./suppression";
