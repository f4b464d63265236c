/** How surely an operator of a physical plan is one that we expect. */
import type { ReadStep, Step, WriteStep } from "../../plan/steps";
import type { Keys, Operator } from "../log/operators";
import type { Expected } from "./expected";

export const UNLIKE = 0;
/** Of the same kind, and nothing is known against it. */
export const POSSIBLE = 1;
export const LIKELY = 2;
/** It has the same name or the same keys. */
export const SAME = 3;

const HOLE = /\{[^}]*\}/g;
const WILDCARD = /((?:\{[^}]*\}|\[[^\]]*\]|[*?])+)/;
const patterns = new Map<string, RegExp>();

function withoutScheme(path: string): string {
  return path.replace(/^(\w+:\/*([^/]*@)?|\/dbfs\/|(\.{1,2}\/)+|\/+)/, "").replace(/\/+$/, "");
}

export function isSamePath(a: string, b: string | undefined): boolean {
  return b !== undefined && withoutScheme(a) === withoutScheme(b);
}

/** Matches the end of a name. A hole is any text, and `*` any text in one folder. */
function patternOf(target: string, separator: string): RegExp {
  let pattern = patterns.get(separator + target);
  if (!pattern) {
    const [first = "", ...rest] = target.split(WILDCARD);
    const escaped = (text: string): string => text.replace(/[.+^$()|\\[\]{}]/g, "\\$&");
    const parts = rest.map((part, index) => (index % 2 ? escaped(part) : part.includes("{") ? ".*" : "[^/]*"));
    // More wildcards than this would only make a failing match slow.
    if (parts.length > 6) parts.splice(4, parts.length - 5, ".*");
    const isOpen = first === "" && parts[0] === ".*";
    const source = isOpen ? parts.slice(1) : [`(^|[${separator}])`, escaped(first), ...parts];
    pattern = new RegExp(`${source.join("")}(/[^/]*=[^/]*)*$`, "i");
    patterns.set(separator + target, pattern);
  }
  return pattern;
}

function namedLikeness(target: string, name: string, separator: string): number {
  const known = target.replace(HOLE, "");
  if (!/[\p{L}\p{N}]/u.test(known)) return POSSIBLE;
  if (!patternOf(target, separator).test(name.slice(-300))) return UNLIKE;
  return known === target ? SAME : LIKELY;
}

function tableLikeness(target: string, { table, path }: Operator): number {
  const parts = target.replaceAll("`", "").split(/\.(?![^{]*\})/);
  // Spark may name a table by fewer parts than the code does.
  if (table !== undefined) return namedLikeness(parts.slice(-table.split(".").length).join("."), table, ".");
  // A table can lie in a folder of any name.
  return Math.max(POSSIBLE, Math.min(LIKELY, namedLikeness(parts.at(-1) ?? "", path ?? "", "/")));
}

function storageLikeness({ target }: ReadStep | WriteStep, isTable: boolean, operator: Operator): number {
  if (target === undefined) return POSSIBLE;
  if (isTable && !target.includes("/")) return tableLikeness(target, operator);
  if (operator.path === undefined) return POSSIBLE;
  return namedLikeness(withoutScheme(target), withoutScheme(operator.path).replaceAll("%20", " "), "/");
}

function readLikeness(step: Step, operator: Operator): number {
  const { source } = operator;
  if (step.kind !== "read") return source === "memory" ? LIKELY : UNLIKE;
  if (step.from === "local") return source === (step.method === "range" ? "range" : "memory") ? LIKELY : UNLIKE;
  if (step.from === "jdbc" || source === "jdbc") {
    if (step.from !== source) return step.from === "table" ? POSSIBLE : UNLIKE;
    return step.target !== undefined && tableLikeness(step.target, operator) === SAME ? SAME : LIKELY;
  }
  if (source !== "storage") return UNLIKE;
  const like = (path: string | undefined): number => storageLikeness(step, step.from !== "path", { ...operator, path });
  // A stream's batch names its files, and not their folder.
  return Math.max(like(operator.path), step.streaming ? like(operator.path?.replace(/\/[^/]*$/, "")) : UNLIKE);
}

function writeLikeness(step: WriteStep, operator: Operator): number {
  if (operator.merges !== undefined && operator.merges !== (step.merge !== undefined)) return UNLIKE;
  const isUnseen = step.hiddenOptions || step.format === "unknown";
  if (step.format === "noop" || operator.source === "memory")
    return step.format === "noop" && operator.source === "memory" ? LIKELY : isUnseen ? POSSIBLE : UNLIKE;
  if (step.to === "external") return operator.path === undefined || isUnseen ? POSSIBLE : UNLIKE;
  return storageLikeness(step, step.to !== "path", operator);
}

function keyLikeness(expected: Keys | undefined, found: Keys | undefined): number {
  if (!expected || !found) return POSSIBLE;
  const shared = found.names.filter((name) => expected.names.includes(name)).length;
  const same = shared === found.names.length && shared === expected.names.length;
  if (same && shared > 0) return SAME;
  if (same && !expected.open && !found.open) return LIKELY;
  if (shared > 0) return expected.open || found.open ? LIKELY : POSSIBLE;
  const canHide = (open: Keys, other: Keys): boolean => open.open && (other.open || other.names.length > 0);
  return canHide(expected, found) || canHide(found, expected) || (expected.open && expected.names.length === 0)
    ? POSSIBLE
    : UNLIKE;
}

export function likeness(expected: Expected, operator: Operator): number {
  const { step, kind } = expected;
  if (kind !== operator.kind) return UNLIKE;
  if (kind === "read") return readLikeness(step, operator);
  if (step.kind === "write") return writeLikeness(step, operator);
  if (kind === "udf")
    return !expected.functions ? POSSIBLE : expected.functions[0] === operator.functions?.[0] ? SAME : UNLIKE;
  if (kind === "join") {
    // Spark turns outer joins into inner ones, but a join that only filters stays one.
    const filters = step.kind !== "join" || step.type === "semi" || step.type === "anti";
    const isOpen = step.kind === "join" ? step.type === "unknown" : step.kind !== "set";
    if (!isOpen && filters !== /Semi|Anti|Existence/.test(operator.joinType ?? "")) return UNLIKE;
  }
  return keyLikeness(expected.keys, operator.keys);
}
