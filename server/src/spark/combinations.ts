/** Joins and set operations: the steps that take two frames. */
import { argument, entry, textOf, type Given, type Invocation, type Value } from "../interpreter/values";
import { namesOf, UNREADABLE } from "../plan/column";
import { joinedSchema, opened } from "../plan/schema";
import type { Step } from "../plan/steps";
import { isOneOf } from "../source/tags";
import { JOIN_TYPES } from "./data/methods";
import type { Driver } from "./driver";
import { columnsOf, operand } from "./operands";
import { addStep, frameBehind } from "./steps";
import { frame } from "./values";

function otherFrame(m: Driver, given: Given | undefined, call: Invocation, rdd: boolean): Step {
  const value = given?.value;
  if (value?.kind === "frame") return value.step;
  const shown = frameBehind(m, value, given?.site ?? call.site, rdd);
  if (value?.kind === "unknown" && !value.carried) m.reveal(value, shown);
  return shown.step;
}

/** In Spark 1, a DataFrame's `map` gives an RDD, whose `join` goes by key. */
function mayBeRdd(side: Step): boolean {
  let step = side;
  while (step.inputs[0] && !step.rdd && isOneOf(step.kind, "choice", "carry", "set", "distinct")) step = step.inputs[0];
  return step.rdd || (step.kind === "map" && step.closure !== undefined && !step.closure.python);
}

export function join(m: Driver, left: Step, call: Invocation): Value {
  const right = otherFrame(m, argument(call, 0, "other", "right"), call, left.rdd);
  const given = argument(call, 1, "on", "usingColumn", "usingColumns", "joinExprs");
  const on = given?.value.kind === "scalar" ? undefined : given?.value;
  const how = argument(call, 2, "how", "joinType")?.value;
  const hidden = call.args.some((arg) => arg.spread);
  const written = how
    ? textOf(how)
    : hidden
      ? undefined
      : (/^(left|right|full)OuterJoin$/.exec(call.name)?.[1] ??
        (/^(crossJoin|cartesian)$/.test(call.name) ? "cross" : "inner"));
  const type = entry(JOIN_TYPES, written?.toLowerCase().replaceAll("_", "") ?? "") ?? "unknown";
  const items = on?.kind === "list" ? on.items : on ? [on] : [];
  const using = given && items[0]?.kind === "string" ? columnsOf([{ ...given, name: undefined }]) : undefined;
  const terms = [
    ...items.map(operand),
    ...(on?.kind === "list" && (on.open || items.length === 0) ? [UNREADABLE] : []),
  ];
  const ofPairs = left.rdd || right.rdd || call.name.endsWith("OuterJoin") || (!given && [left, right].some(mayBeRdd));
  const keyed = hidden || (ofPairs && type !== "cross");
  const condition = using
    ? undefined
    : keyed
      ? UNREADABLE
      : terms.length > 1
        ? ({ kind: "apply", name: "and", operands: terms, site: call.site } as const)
        : terms[0];
  const names = using && namesOf(using);
  const joined = joinedSchema(left.schema, right.schema, names);
  const certain =
    type !== "unknown" &&
    call.name !== "joinWith" &&
    condition?.kind !== "unreadable" &&
    names?.length === using?.length;
  // A join on names puts its keys first, also where it keeps only the left side's columns.
  const kept =
    type === "semi" || type === "anti" ? joinedSchema(left.schema, { fields: [], complete: true }, names) : joined;
  const schema = certain ? kept : opened(kept);

  return frame(
    addStep(
      m,
      "join",
      call,
      [left, right],
      { type, using, condition },
      { schema, rdd: left.rdd || call.name.endsWith("OuterJoin") },
    ),
  );
}

export function setOperation(m: Driver, left: Step, call: Invocation): Value {
  const right = otherFrame(m, call.args[0], call, left.rdd);
  const operation = call.name.startsWith("union")
    ? "union"
    : call.name.startsWith("intersect")
      ? "intersect"
      : "except";

  const schema =
    operation === "union"
      ? { ...left.schema, fields: left.schema.fields.map(({ name, type }) => ({ name, type })) }
      : left.schema;
  return frame(
    addStep(
      m,
      "set",
      call,
      [left, right],
      { operation, byName: call.name === "unionByName" },
      { schema: call.args.length > 1 ? opened(schema) : schema },
    ),
  );
}
