/** Whether a frame is known to hold several rows for one key. */
import { bare, isConstant, nameOf, namesOf, type Column } from "../columns/column";
import { columnNamed, columnOrder } from "../columns/schema";
import { isOneOf } from "../source/tags";
import { explodes, hidesNames, namesBefore } from "./definitions";
import { columnsIn, inputOf, keepsOrder, upstream } from "./lineage";
import { isFixed } from "./slices";
import type { SetStep, Step } from "./steps";
import { quoted } from "./wording";

export interface Repeat {
  readonly step: Step;
  readonly why: string;
  /** If `step` leaves one row for each value of some columns: those of them that were not asked about, in lower case. */
  readonly extra?: readonly string[];
}

/** The code keeps the sides apart: by a constant for a key, as the merge of a history does, or by splitting one source. */
function areDisjoint({ inputs }: SetStep, keys: readonly string[]): boolean {
  const isNull = (column: Column): boolean => {
    const plain = bare(column);
    const inner = plain.kind === "apply" && plain.name === "cast" ? plain.operands[0] : plain;
    return inner?.kind === "constant" && inner.value === null;
  };
  const isMarked = (side: Step): boolean =>
    columnsIn(side).some((column) => nameOf(column) === undefined && isNull(column)) ||
    keys.some((key) => columnNamed(side.schema, key)?.value !== undefined && isFixed(side, key));
  const [left = [], right = []] = inputs.map((side) => upstream(side));
  const sources = new Set(left.map((step) => (step.kind === "read" ? (step.target ?? step) : undefined)));
  const shareSource = right.some((step) => step.kind === "read" && sources.has(step.target ?? step));
  const picks = (step: Step): boolean => step.kind === "filter" || step.kind === "join";
  const excludes = (step: Step): boolean =>
    (step.kind === "join" && step.type === "anti") || (step.kind === "set" && step.operation === "except");
  return (
    inputs.some(isMarked) || [...left, ...right].some(excludes) || (shareSource && [...left, ...right].some(picks))
  );
}

function byMoreThan(frame: Step, step: Step, own: readonly Column[], keys: readonly string[]): Repeat | undefined {
  const names = namesOf(own);
  const varying = own.filter((key) => !isConstant(key));
  const extra = namesOf(varying).filter(
    (name) => !keys.includes(name) && !isFixed(frame, name) && !isFixed(inputOf(step), name),
  );
  if (extra[0] === undefined || names.length < own.length || !names.some((name) => keys.includes(name)))
    return undefined;
  return { step, why: `it is unique only together with ${quoted(extra[0])}`, extra };
}

/** Each of the frame's columns is a key, or is computed, and so may have one value for each key. */
function mayFollowFrom(frame: Step, keys: readonly string[]): boolean {
  const computed = namesOf(
    upstream(frame)
      .flatMap(columnsIn)
      .filter((column) => bare(column).kind !== "reference"),
  );
  return columnOrder(frame.schema)?.every((name) => keys.includes(name) || computed.includes(name)) ?? false;
}

/**
 * The step that makes `frame` repeat values of the columns `names`, if nothing after it can undo that. With
 * `trustsDistinct`, each column of a `distinct` counts as one that rows differ by.
 */
export function repeatIn(frame: Step, names: readonly string[], trustsDistinct = false): Repeat | undefined {
  let keys = names;
  for (let step: Step | undefined = frame; step; step = step.kind === "read" ? step.batchOf : step.inputs[0]) {
    if (step.kind === "aggregate") return byMoreThan(frame, step, step.keys, namesBefore(step, keys));
    if (step.kind === "distinct" && step.keys) return byMoreThan(frame, step, step.keys, keys);
    if (step.kind === "distinct" && mayFollowFrom(step, keys)) return undefined;
    const all = step.kind === "distinct" && trustsDistinct ? columnOrder(step.schema) : undefined;
    if (all)
      return byMoreThan(
        frame,
        step,
        all.map((name) => ({ kind: "reference", name })),
        keys,
      );
    if (step.kind === "set")
      return step.operation === "union" && !areDisjoint(step, keys)
        ? { step, why: "both sides of a union can hold it" }
        : undefined;
    if (step.kind === "read" && /^true$/i.test(step.options.get("readchangefeed") ?? ""))
      return { step, why: "a change feed has a row for each change" };
    if (step.kind === "project") {
      const exploded = step.columns.filter((column) => explodes([column]));
      const outputs = namesOf(exploded);
      if (exploded.length > 0) {
        const isInKey = outputs.length < exploded.length || outputs.some((name) => keys.includes(name));
        return isInKey || step.outputs.some(unpacks) ? undefined : { step, why: "explode() makes several rows of one" };
      }
      if (hidesNames(step)) return undefined;
      keys = namesBefore(step, keys);
    }
    const keepsRows = keepsOrder(step) || isOneOf(step.kind, "read", "sort", "repartition", "distinct");
    if (!keepsRows || (step.kind === "choice" && step.inputs.length > 1) || step.kind === "carry") return undefined;
  }
  return undefined;
}

/** The keys by which a frame's rows are known to differ, beyond `names`, and the step that made it so. */
export function grainBeyond(frame: Step, names: readonly string[]): Required<Repeat> | undefined {
  const repeat = repeatIn(frame, names, true);
  return repeat?.extra && { ...repeat, extra: repeat.extra };
}

/** It takes the fields of a struct, among which the key can be. */
function unpacks(step: Step): boolean {
  return columnsIn(step).some((column) => {
    const plain = bare(column);
    return plain.kind === "reference" && plain.name.includes(".");
  });
}
