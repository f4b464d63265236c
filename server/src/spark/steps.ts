import { HOLE } from "../frontends/ir";
import { escape } from "../interpreter/unseen";
import { unknown, type Invocation, type Unknown, type Value } from "../interpreter/values";
import type { Site } from "../places/site";
import { partsOf } from "../plan/column";
import { columnsIn } from "../plan/lineage";
import { typeOf } from "../plan/schema";
import type { ReadStep, Schema, Step, StepDetails, StepKind, StepOf } from "../plan/steps";
import type { Driver } from "./driver";
import { frame, type FrameValue } from "./values";

export const NO_SCHEMA: Schema = { fields: [], complete: false };

/** What a step does not take over from its first input. */
export interface Facts {
  readonly schema?: Schema;
  readonly streaming?: boolean;
  readonly rdd?: boolean;
}

export function addStep<K extends StepKind>(
  m: Driver,
  kind: K,
  call: { readonly name: string; readonly site: Site },
  inputs: readonly Step[],
  details: StepDetails<K>,
  facts: Facts = {},
): StepOf<K> {
  const input = inputs[0];
  const step = {
    id: m.plan.all.length,
    plan: m.plan,
    kind,
    method: call.name,
    site: call.site,
    timing: m.at.timing,
    inputs,
    outputs: [],

    schema: facts.schema ?? input?.schema ?? NO_SCHEMA,
    streaming: facts.streaming ?? inputs.some((each) => each.streaming),
    rdd: facts.rdd ?? input?.rdd ?? false,
    variable: undefined,
    escapes: false,
    outlives: false,
    held: false,
    handedOverAt: undefined,
    discarded: false,
  } as unknown as StepOf<K>;
  Object.assign(step, details);
  for (const each of inputs) each.outputs.push(step);
  m.plan.add(step);
  if (input && m.plan.steps("udf").length > 0) noteUdfCalls(step, input);
  return step;
}

function noteUdfCalls(step: Step, input: Step): void {
  for (const part of partsOf(...columnsIn(step))) {
    const call = part.kind === "udf" ? part.udf.calls.findLast(({ column }) => column === part) : undefined;
    if (!call || part.kind !== "udf") continue;
    call.steps.push(step);
    call.types = part.operands.map((each) => typeOf(each, input.schema));
  }
}

const NO_OPTIONS = new Map<string, string | undefined>();

export function addRead(
  m: Driver,
  call: { name: string; site: Site },
  details: Pick<ReadStep, "from"> & Partial<StepDetails<"read">>,
  facts: Facts = {},
): ReadStep {
  return addStep(
    m,
    "read",
    call,
    [],
    { options: NO_OPTIONS, hiddenOptions: false, schemaGiven: false, ...details },
    facts,
  );
}

/** Any frame whose origin we cannot see. */
export function parameterFrame(m: Driver, site: Site, variable: string | undefined, rdd: boolean): FrameValue {
  const step = addRead(m, { name: "parameter", site }, { from: "parameter" }, { rdd });
  step.variable = variable;
  return frame(step);
}

/** Code that we cannot see reads a frame, any number of times. That is not the same as keeping or releasing it. */
export function readUnseen(m: Driver, input: Step): void {
  if (input.outputs.some((step) => step.kind === "pass" && step.role === "unseen")) return;
  addStep(m, "pass", { name: "unseen", site: input.site }, [input], { role: "unseen" }).escapes = true;
}

/** A call that may build on its frames but never releases them, as with Spark's own libraries. */
export function lend(m: Driver, call: Invocation): Value {
  for (const { value } of call.args) {
    if (value.kind === "frame") readUnseen(m, value.step);
    else escape(m, value, false);
  }
  return unknown();
}

/** SQL that we cannot read may use any view that it names, or, if it is built at run time, any at all. */
export function escapeViews(m: Driver, names: readonly string[]): void {
  const any = names.some((name) => name.includes(HOLE));
  const named = new Set(names.map((name) => name.toLowerCase()));
  for (const [name, view] of m.catalog.views) if (any || named.has(name)) readUnseen(m, view);
}

/** The frame that an unknown value turns out to be. */
export function frameBehind(m: Driver, value: Value | undefined, site: Site, rdd: boolean): FrameValue {
  if (value?.kind !== "unknown") return parameterFrame(m, site, undefined, rdd);
  const step = m.likelyFrames.get(value)?.();
  if (!step) return parameterFrame(m, site, value.hint, rdd);
  step.variable = value.hint;
  return frame(step);
}

/** A value that a framework hands in, which need not be a frame. */
export function likelyFrame(m: Driver, make: () => Step): Unknown {
  const value = unknown();
  m.likelyFrames.set(value, make);
  return value;
}
