/** Spark's values where branches meet, and where a loop comes round. */
import { UNREADABLE } from "../columns/column";
import { commonSchema, loosened, unknownSchema } from "../columns/schema";
import { revealed } from "../interpreter/scope";
import { escape } from "../interpreter/unseen";
import { isOwned, unknown, type Value } from "../interpreter/values";
import type { Site } from "../places/site";
import type { Driver } from "./driver";
import { addStep } from "./steps";
import { actionOf, column, frame, type SparkValue } from "./values";

export function mergeSpark(m: Driver, site: Site, values: readonly Value[], mayBeNull: boolean): Value | undefined {
  // Later reads of the merged value cannot be counted.
  for (const action of values.map(actionOf)) if (action) action.reads += 2;
  if (!values.some(isOwned)) return undefined;
  const known = values.filter((value) => value.kind !== "unknown");
  const [first] = known;
  if (first?.kind === "frame" && known.every((value) => value.kind === "frame")) {
    const steps = [...new Set(known.map((value) => value.step))];
    const certain = known.length === values.length;
    if (certain && steps.length === 1 && !mayBeNull) return first;

    const schema = certain ? commonSchema(steps.map((step) => step.schema)) : unknownSchema();
    return frame(addStep(m, "choice", { name: "choice", site }, steps, { partial: !certain }, { schema }), first.face);
  }
  if (first?.kind === "handle" && known.every((value) => value.kind === "handle")) return first;
  if (!mayBeNull && values.every((value) => value.kind === "column")) return column(UNREADABLE);
  if (values[0]?.kind !== "writer" && values[0]?.kind !== "reader") return undefined;
  for (const value of values) escape(m, value, true);
  // It counts as a stream only if it is one in every branch.
  return values.find((value) => value.kind === "reader" && !value.streaming) ?? values[0];
}

export function carrySpark(m: Driver, site: Site, value: SparkValue, thisRound: boolean): Value {
  if (value.kind === "column") return { ...column(UNREADABLE), assumed: value.assumed };
  if (value.kind === "type") return unknown();
  if (value.kind !== "frame") return value;
  const step = addStep(
    m,
    "carry",
    { name: "loop", site },
    [value.step],
    {},
    thisRound ? {} : { schema: loosened(value.step.schema) },
  );
  step.variable = value.step.variable;
  return frame(step, value.face);
}

/** Ties what a round leaves in a variable to what the next round finds there. */
export function closeCarry(start: Value, end: Value): void {
  const first = revealed(start);
  if (first.kind === "frame" && first.step.kind === "carry" && end.kind === "frame" && first.step !== end.step)
    first.step.next = end.step;
}
