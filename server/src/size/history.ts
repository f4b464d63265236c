/** Whether the rows of a write are dated, and whether their layout keeps the days apart. */
import type { Attribute } from "../columns/attribute";
import { bare, type Column, nameOf } from "../columns/column";
import { columnNamed, type Schema } from "../columns/schema";
import { isTimestamp, UNKNOWN } from "../columns/types";
import { inputOf } from "../plan/lineage";
import type { WriteStep } from "../plan/steps";
import { quoted } from "../plan/wording";
import { isOneOf } from "../source/tags";
import { TIME_TRANSFORMS } from "../spark/data/functions";
import { estimate } from "./bounds";
import { namesDate, namesPeriod, namesTimestamp, pathHasDate } from "./column-names";
import { hasWord, sizeOfTarget } from "./names";
import { byName, isAtMost, newRows, type Rows } from "./rows";
import { givenSize } from "./sources";
import { NOT_WHEN } from "./words";

/** What a write's target holds, by the size that is given for it or by its name. */
export function ownSize(write: WriteStep): Rows {
  const { plan, target = "" } = write;
  const name = quoted(target);
  const hint = sizeOfTarget(target);
  const named =
    hint === "small"
      ? newRows("few", write, byName(`${name} is named like a small table`))
      : hint && newRows("large", write, byName(`${name} is named like a stream of facts`));
  return (
    givenSize(write, name, plan.environment.table(target)) ??
    named ??
    newRows("unbounded", write, { basis: "assumed", reason: `nothing bounds ${name}` })
  );
}

/** The same, where it is more telling than the rows of this one write. */
export function targetSize(write: WriteStep): Rows | undefined {
  const [own, input] = [ownSize(write), estimate(inputOf(write))];
  if (own.why.basis === "given" || inputOf(write).method === "declared") return own;
  if (isOneOf(input.why.basis, "given", "measured")) return undefined;
  return own.bound === "few" || (own.bound === "large" && !isAtMost(input, "reduced")) ? own : undefined;
}

type Described = Pick<Attribute, "name" | "type">;

export function isDate({ name = "", type }: Described): boolean {
  return type.kind === "date" ? !hasWord(name, NOT_WHEN) : namesDate(name) && !isTimestamp(type);
}

export function isTime({ name = "", type }: Described): boolean {
  return type.kind === "unknown" ? namesTimestamp(name) : isTimestamp(type);
}

/** A column that we cannot name may be a date, and so may one whose name is a letter or two, such as `y` or `mo`. */
function mayBeDate(column: Column, schema: Schema): boolean {
  const plain = bare(column);
  if (plain.kind === "apply") return TIME_TRANSFORMS.has(plain.name);
  const name = nameOf(plain);
  if (name === undefined || name.length <= 2) return true;
  const field = columnNamed(schema, name) ?? { name, type: UNKNOWN, value: undefined };
  const defined = field.value && bare(field.value);
  return (
    namesPeriod(name) ||
    field.type.kind === "date" ||
    isTime(field) ||
    (defined?.kind === "apply" && /^(date_format|date_trunc|year|month|dayofmonth|hour|weekofyear)$/.test(defined.name))
  );
}

/** Its partitions, its clustering or its very name keep the days apart, or may do so. */
export function isSplitByDate(write: WriteStep): boolean {
  const { partitionBy, clustered, hiddenOptions, to, target, mode, schema, options } = write;
  if (clustered || hiddenOptions || partitionBy?.columns.some((column) => mayBeDate(column, schema))) return true;
  if (target === undefined || [...options.keys()].some((key) => /partition|replacewhere|cluster/.test(key)))
    return true;
  if (to === "table") return pathHasDate(target) && /\d{4}|\{/.test(target.slice(target.lastIndexOf(".") + 1));
  // A path that ends in a variable can end in a date, unless it is added to.
  return pathHasDate(target) || (/\}\/?$/.test(target) && mode !== "append");
}
