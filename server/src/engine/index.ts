export { findRule, RULES } from "../rules/index";
export { CATEGORIES, type Rule } from "../rules/rule";
export type { FileAnalysis, Use } from "./analysis";
export { Analyzer } from "./analyzer";
export { applyFixes } from "./apply";
export type { Definitions } from "./definitions";
export { mergeAnalyses } from "./merge";
export { scalaDeclarations } from "./scala-index";
export { suppressionEdit } from "./suppression";
