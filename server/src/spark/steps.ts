import { partsOf, type Column } from "../columns/column";
import type { Context } from "../columns/lookup";
import type { Notes } from "../columns/notes";
import type { Operation } from "../columns/operation";
import { outputOf } from "../columns/output";
import { unknownSchema, type Schema } from "../columns/schema";
import type { DataType } from "../columns/types";
import { typeOf } from "../columns/typing";
import { HOLE } from "../frontends/ir";
import { escape } from "../interpreter/unseen";
import { unknown, type Invocation, type Unknown, type Value } from "../interpreter/values";
import type { Site } from "../places/site";
import { typeOn } from "../plan/definitions";
import { columnsIn, upstream } from "../plan/lineage";
import { sessionOf } from "../plan/settings";
import type { ReadStep, Step, StepDetails, StepKind, StepOf } from "../plan/steps";
import type { Driver } from "./driver";
import { frame, type FrameValue } from "./values";

/** A call, or a clause of SQL that stands for one. */
export type Called = Pick<Invocation, "name" | "site">;

/** What a step does not take over from its first input. */
export interface Facts {
  /** Its columns; or else, what it does to those of its inputs. */
  readonly schema?: Schema;
  readonly operation?: Operation;
  readonly streaming?: boolean;
  readonly rdd?: boolean;
}

/** Of the steps that give no rows. */
const NO_COLUMNS = unknownSchema();

function isMadeFrom(frame: Step, ancestor: Step): boolean {
  // A query of a view does not know which frame the view was made from.
  const goesOn = (step: Step): boolean => step.id > ancestor.id && !(step.kind === "pass" && step.role === "view");
  return upstream(frame, goesOn).includes(ancestor);
}

/** Where what is found out about a step's columns goes. */
export function contextOf({ plan, outerRows }: Driver, step: Step): Context {
  const notes: Notes = {
    mention: (mention) => void plan.mentions.push({ step, mention }),
    refuse: (refusal) => void plan.refusals.push({ step, refusal }),
  };
  return { session: sessionOf(plan), notes, site: step.site, outer: outerRows, isMadeFrom };
}

/** Checks an operation that changes no columns of `step`, on its own inputs or on other rows. */
export function noteColumns(
  m: Driver,
  step: Step,
  operation: Operation,
  rows = step.inputs.map(({ schema }) => schema),
): void {
  if (!step.inputs[0]?.rdd) outputOf(operation, rows, contextOf(m, step));
}

export function typeIn(m: Driver, column: Column, schema: Schema, site: Site): DataType {
  return typeOf(column, schema, sessionOf(m.plan), site);
}

export function addStep<K extends StepKind>(
  m: Driver,
  kind: K,
  call: Called,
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

    schema: facts.schema ?? input?.schema ?? (kind === "read" || kind === "carry" ? unknownSchema() : NO_COLUMNS),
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
  // What an RDD's methods are given is no column.
  if (facts.operation && !step.rdd)
    step.schema = outputOf(
      facts.operation,
      inputs.map(({ schema }) => schema),
      contextOf(m, step),
    );
  if (input && m.plan.steps("udf").length > 0) noteUdfCalls(step, input);
  return step;
}

function noteUdfCalls(step: Step, input: Step): void {
  for (const part of partsOf(...columnsIn(step))) {
    const call = part.kind === "udf" ? part.udf.calls.findLast(({ column }) => column === part) : undefined;
    if (!call || part.kind !== "udf") continue;
    call.steps.push(step);
    call.types = part.operands.map((each) => typeOn(input, each));
  }
}

const NO_OPTIONS = new Map<string, string | undefined>();

export function addRead(
  m: Driver,
  call: Called,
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

/** Without a `name`, it is only known at run time. */
export function addAlias(m: Driver, input: Step, call: Called, name: string | undefined): Step {
  const qualifier = name?.toLowerCase().replaceAll("`", "").split(".");
  return addStep(m, "pass", call, [input], { role: "alias", name }, { operation: { kind: "alias", qualifier } });
}
