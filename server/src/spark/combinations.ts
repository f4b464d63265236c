/** Joins and set operations: the steps that take two frames. */
import { UNREADABLE, type Column } from "../columns/column";
import type { Join, SetOperation } from "../columns/operation";
import { unknownSchema } from "../columns/schema";
import { argument, isNull, textOf, type Given, type Invocation, type Value } from "../interpreter/values";
import type { Step } from "../plan/steps";
import { entry } from "../source/records";
import { isOneOf } from "../source/tags";
import { JOIN_TYPES } from "./data/methods";
import type { Driver } from "./driver";
import { columnsOf, operand } from "./operands";
import { addStep, frameBehind, type Called } from "./steps";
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

/** `shown` is the condition that rules see, where that says more than the operation's own. */
export function addJoin(
  m: Driver,
  left: Step,
  call: Called,
  operation: Join,
  shown = operation.condition,
  rdd = false,
): Step {
  const { type, right, using } = operation;
  const details = { type, using: using === "natural" ? undefined : using, condition: shown };
  return addStep(m, "join", call, [left, right], details, rdd ? { rdd, schema: unknownSchema() } : { operation });
}

export function join(m: Driver, left: Step, call: Invocation): Value {
  const right = otherFrame(m, argument(call, 0, "other", "right"), call, left.rdd);
  const given = argument(call, 1, "on", "usingColumn", "usingColumns", "joinExprs");
  const on = given?.value.kind === "scalar" ? undefined : given?.value;
  const how = argument(call, 2, "how", "joinType")?.value;
  const hidden = call.args.some((arg) => arg.spread);
  const written =
    how && !isNull(how)
      ? textOf(how)
      : hidden
        ? undefined
        : (/^(left|right|full)OuterJoin$/.exec(call.name)?.[1] ??
          (/^(crossJoin|cartesian)$/.test(call.name) ? "cross" : "inner"));
  const type = entry(JOIN_TYPES, written?.toLowerCase().replaceAll("_", "") ?? "") ?? "unknown";
  const items = on?.kind === "list" ? on.items : on ? [on] : [];
  const isOpen = on?.kind === "list" && (on.open || items.length === 0);
  const using = given && items[0]?.kind === "string" ? columnsOf([{ ...given, name: undefined }]) : undefined;
  const terms = [...items.map(operand), ...(isOpen ? [UNREADABLE] : [])];
  const ofPairs = left.rdd || right.rdd || call.name.endsWith("OuterJoin") || (!given && [left, right].some(mayBeRdd));
  const keyed = hidden || (ofPairs && type !== "cross");
  const all: Column | undefined =
    terms.length > 1 ? { kind: "apply", name: "and", operands: terms, site: call.site } : terms[0];
  const condition = using ? undefined : keyed ? UNREADABLE : all;
  const isVague = !using && (isOpen || items.some(({ kind }) => kind !== "column"));
  const operation = { kind: "join", type, right, using, condition: isVague ? UNREADABLE : condition } as const;
  const step = addJoin(m, left, call, operation, condition, left.rdd || call.name.endsWith("OuterJoin"));
  if (call.name === "joinWith") step.schema = unknownSchema();
  return frame(step);
}

export function addSetOperation(m: Driver, left: Step, right: Step, call: Called, operation: SetOperation): Step {
  const details = { operation: operation.operation, byName: operation.byName !== undefined };
  return addStep(m, "set", call, [left, right], details, { operation });
}

export function setOperation(m: Driver, left: Step, call: Invocation): Value {
  const right = otherFrame(m, call.args[0], call, left.rdd);
  const operation = call.name.startsWith("union")
    ? "union"
    : call.name.startsWith("intersect")
      ? "intersect"
      : "except";
  const given = argument(call, 1, "allowMissingColumns")?.value;
  const missing = call.args.some(({ spread }) => spread)
    ? undefined
    : !given
      ? false
      : given.kind === "scalar"
        ? Boolean(given.value)
        : undefined;
  const byName = call.name === "unionByName" ? { missing } : undefined;
  return frame(addSetOperation(m, left, right, call, { kind: "set", operation, byName }));
}
