/** Questions about how steps depend on each other. */
import type { Column } from "../columns/column";
import { isOneOf } from "../source/tags";
import { perPlan } from "./plan";
import type { ActionStep, CacheStep, Step, UdfStep, WriteStep } from "./steps";

export type Run = ActionStep | WriteStep | CacheStep;

function walk(start: Step, next: (step: Step) => readonly Step[]): Step[] {
  const found = new Set<Step>().add(start);
  for (const step of found) for (const each of next(step)) found.add(each);
  return [...found];
}

/** `start` and what it is computed from. The walk goes past a step only if `passes` lets it. */
export function upstream(start: Step, passes: (step: Step) => boolean = () => true): Step[] {
  return walk(start, (step) => (step === start || passes(step) ? step.inputs : []));
}

/** `start` and what is computed from it. The walk goes past a step only if `passes` lets it. */
export function downstream(start: Step, passes: (step: Step) => boolean = () => true): Step[] {
  return walk(start, (step) => (step === start || passes(step) ? step.outputs : []));
}

/** It makes Spark run its input. */
export function isRun(step: Step): step is Run {
  return step.kind === "action" || step.kind === "write" || (step.kind === "cache" && step.eager);
}

/** The steps that use a step's rows; caching and releasing do not. */
export function consumers(step: Step): Step[] {
  return step.outputs.filter((output) => output.kind !== "cache" && output.kind !== "release");
}

/** The one step that uses `step`, if nothing else can. */
export function soleConsumer(step: Step): Step | undefined {
  return step.outputs.length === 1 && !step.escapes ? step.outputs[0] : undefined;
}

/** It is only another name for its input. */
export function isAlias(step: Step): boolean {
  return (
    step.kind === "choice" ||
    step.kind === "carry" ||
    (step.kind === "pass" && (step.role === "alias" || step.role === "view"))
  );
}

/** It neither moves rows nor changes their order. */
export function keepsOrder(step: Step): boolean {
  return (
    isAlias(step) ||
    step.kind === "project" ||
    step.kind === "filter" ||
    step.kind === "hint" ||
    (step.kind === "pass" && !isOneOf(step.role, "checkpoint", "library", "unknown"))
  );
}

/** All the steps that a variable holding `step` can stand for. */
export function identities(step: Step): Step[] {
  return walk(step, (each) =>
    !isAlias(each) ? [] : each.kind === "carry" && each.next ? [...each.inputs, each.next] : each.inputs,
  );
}

export function cacheOf(step: Step): CacheStep | undefined {
  for (const output of step.outputs) if (output.kind === "cache") return output;
  return undefined;
}

/** Its rows are stored, so what comes before it is not run again. */
export function isStored(step: Step): boolean {
  return cacheOf(step) !== undefined || (step.kind === "pass" && step.role === "checkpoint");
}

/** `step`, or the first step before it that does more than `skips` allows. */
export function skipBack(step: Step, skips: (step: Step) => boolean): Step {
  let current = step;
  while (current.inputs.length === 1 && current.inputs[0] && skips(current)) current = current.inputs[0];
  return current;
}

export function inputOf(step: Step): Step {
  return step.inputs[0] ?? step;
}

/** The steps between a loop's variable at the start of a round and at its end. */
export function roundSteps(carry: Extract<Step, { kind: "carry" }>): Step[] {
  if (!carry.next) return [];
  const onward = new Set(downstream(carry));
  return upstream(carry.next, (step) => step.id > carry.id).filter((step) => step !== carry && onward.has(step));
}

/** The expressions that a step computes, or decides by. */
export function columnsIn(step: Step): readonly Column[] {
  switch (step.kind) {
    case "project":
      return step.columns;
    case "filter":
      return [step.condition];
    case "aggregate":
      return [...step.keys, ...step.aggregates];
    case "sort":
    case "distinct":
    case "repartition":
      return step.keys ?? [];
    case "join":
      return step.condition ? [step.condition] : [];
    case "window":
      return step.windows.flatMap(({ window }) => [...(window.partitionBy ?? []), ...window.orderBy]);
    default:
      return [];
  }
}

/** Computes a fact for each step once, inputs first, so that a long chain needs no stack. */
export function perStep<T>(compute: (step: Step) => T): (step: Step) => T {
  const byId = perPlan((plan) => new Array<T>(plan.all.length));
  return (step) => {
    const known = byId(step.plan);
    if (step.id in known) return known[step.id] as T;
    const waiting = [step];
    for (let next = waiting.at(-1); next; next = waiting.at(-1)) {
      for (const input of next.inputs) if (!(input.id in known)) waiting.push(input);
      if (waiting.at(-1) !== next) continue;
      waiting.pop();
      if (!(next.id in known)) known[next.id] = compute(next);
    }
    return known[step.id] as T;
  };
}

/** The steps that compute a UDF's results. */
export function stepsApplying(udf: UdfStep): Step[] {
  return udf.calls.flatMap((call) => call.steps);
}

/** It is a clause of SQL, in a file or in a string, and not a call. */
export function isSql({ site }: Pick<Step, "site">): boolean {
  return site.origin.language === "sql";
}
