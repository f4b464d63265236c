/** Which side of a join a column is from, and which conditions no null can pass. */
import type { Attribute } from "../columns/attribute";
import { bare, isApply, partsOf, type Column, type Reference } from "../columns/column";
import type { Schema } from "../columns/schema";
import { perPlan } from "./plan";
import type { JoinStep, Step } from "./steps";

function keyOf({ frame, name }: Reference): string {
  return `${String(frame?.id)} ${name.toLowerCase()}`;
}

/** What each name of each step was found to be. */
const resolved = perPlan((plan) => {
  const byStep = new Map<Step, Map<string, Attribute>>();
  for (const { step, mention } of plan.mentions) {
    if (mention.resolution.kind !== "found" && mention.resolution.kind !== "assumed") continue;
    const own = byStep.get(step) ?? new Map<string, Attribute>();
    byStep.set(step, own.set(keyOf(mention.reference), mention.resolution.attribute));
  }
  return byStep;
});

/** The column that a plain name in one of a step's expressions stands for. */
export function attributeOf(step: Step, column: Column | undefined): Attribute | undefined {
  const name = column && bare(column);
  return name?.kind === "reference" ? resolved(step.plan).get(step)?.get(keyOf(name)) : undefined;
}

/** The columns that some of a step's expressions read. Undefined stands for one that is not known. */
export function attributesIn(step: Step, ...columns: readonly Column[]): (Attribute | undefined)[] {
  return partsOf(...columns).flatMap((part) =>
    part.kind === "reference" || part.kind === "unreadable" ? [attributeOf(step, part)] : [],
  );
}

/** A column and all that it is computed from. */
export function ancestryOf(attribute: Attribute): Attribute[] {
  const all = new Set([attribute]);
  for (const each of all) for (const earlier of each.from) all.add(earlier);
  return [...all];
}

function holds({ output, rest }: Schema, { id, key, source }: Attribute): boolean {
  return output.withKey(key).some((each) => each.id === id) || rest.some((each) => each.source === source);
}

function directSideOf({ inputs: [left, right] }: JoinStep, attribute: Attribute): 0 | 1 | undefined {
  if (!left || !right || attribute.blurred) return undefined;
  if (attribute.copy?.side === right) return 1;
  return holds(left.schema, attribute) ? 0 : holds(right.schema, attribute) ? 1 : undefined;
}

/** The side, 0 for the left, whose values a column after the join has, also under a new name. */
export function sideOf(join: JoinStep, attribute: Attribute | undefined): 0 | 1 | undefined {
  for (let each = attribute; each;) {
    const side = directSideOf(join, each);
    const [earlier, another] = each.from;
    const isRenamed =
      !another && (each.value === earlier?.value || (each.value && bare(each.value).kind === "reference"));
    if (side !== undefined || !isRenamed) return side;
    each = earlier;
  }
  return undefined;
}

/** The sides that a column after the join is computed from. Undefined stands for one that is not known. */
export function sidesBehind(join: JoinStep, attribute: Attribute | undefined): Set<0 | 1 | undefined> {
  const sides = new Set<0 | 1 | undefined>();
  const waiting = new Set([attribute]);
  for (const each of waiting) {
    const side = each && directSideOf(join, each);
    if (side !== undefined || !each || each.blurred || each.from.length === 0) sides.add(side);
    else for (const earlier of each.from) waiting.add(earlier);
  }
  return sides;
}

/** Whether the join gives rows in which all of a side's columns are null. */
export function isOptional({ type }: JoinStep, side: 0 | 1 | undefined): boolean {
  return side !== undefined && (type === "full" || type === (side === 0 ? "right" : "left"));
}

const COMPARISONS = [
  "=",
  "!=",
  "<",
  "<=",
  ">",
  ">=",
  "like",
  "ilike",
  "rlike",
  "contains",
  "startswith",
  "startsWith",
  "endswith",
  "endsWith",
];
const PASS_NULL = [
  "+",
  "-",
  "*",
  "/",
  "%",
  "not",
  "cast",
  "lower",
  "upper",
  "trim",
  "length",
  "to_date",
  "year",
  "month",
  "abs",
];

/** The name in an expression that makes all of it null, if `isNull` holds for one. */
function nullIn(column: Column, isNull: (name: Column) => boolean): Column | undefined {
  const waiting = new Set([column]);
  for (const each of waiting) {
    const part = bare(each);
    if (part.kind === "reference" && isNull(part)) return part;
    if (isApply(part, ...COMPARISONS, ...PASS_NULL)) for (const operand of part.operands) waiting.add(operand);
    else if (isApply(part, "isin", "between") && part.operands[0]) waiting.add(part.operands[0]);
  }
  return undefined;
}

/** A name in a condition that keeps it from being true, if `isNull` holds for it. Of `or`, every arm must have one. */
export function blockedByNull(condition: Column, isNull: (name: Column) => boolean): Column | undefined {
  const arms = new Set([condition]);
  for (const arm of arms) if (isApply(arm, "or")) for (const operand of arm.operands) arms.add(operand);
  const blocked = [...arms].filter((arm) => !isApply(arm, "or")).map((arm) => nullIn(arm, isNull));
  return blocked.every(Boolean) ? blocked[0] : undefined;
}
