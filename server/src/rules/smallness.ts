/** Signs in the code that rows which nothing bounds are few all the same. They turn a warning into an info. */
import { conjuncts, isApply, isConstant, nameOf, type Column } from "../flow/column";
import { inputOf, upstream } from "../flow/lineage";
import type { Plan } from "../flow/plan";
import type { ReadStep, Step } from "../flow/steps";
import { callsOf, framesOf } from "../flow/timing";
import { namesLabel, namesPeriod } from "../spark/naming";
import { isOnOneMachine, isPlainFile, isWorkedOn, sizeOfName, sizeOfTarget } from "../spark/size-hints";

/**
 * The weight of the signs. A `HINT` says nothing alone; at `DOUBT` the size is an open question, and at `SMALL` the
 * code as good as says it. It takes several signs to outweigh a name that suggests `LARGE` data.
 */
const [LARGE, HINT, DOUBT, SMALL] = [-2, 1, 2, 10];

const STORAGE_FORMAT = /(^|\.)(parquet|orc|avro|json|csv|text|delta|iceberg|hudi|kafka|cloudfiles|binaryfile)$/i;

function weighSource(read: ReadStep): number {
  const { target = "", targetName = "", format, method, from, variable = "" } = read;
  const reader = callsOf(read.timing)[0]?.name ?? "";
  const named = sizeOfTarget(target) ?? sizeOfName(targetName) ?? sizeOfName(variable) ?? sizeOfName(reader);
  if (named === "small" || (from === "path" && isOnOneMachine(target))) return SMALL;
  // What an earlier step of the job left there is as large as that step made it.
  if (isWorkedOn(target) || isWorkedOn(targetName)) return DOUBT;
  if (named === "large") return LARGE;
  // A database or a connector gives whatever its options ask for.
  const isService = from === "jdbc" || (from === "path" && format !== undefined && !STORAGE_FORMAT.test(format));
  return isService || (from === "path" && isPlainFile(target, format ?? method)) ? DOUBT : 0;
}

/** One match keeps a share of the rows; a second, a match of a name, or a search for gaps keeps few. */
function weighTerm(term: Column): number {
  if (isApply(term, "isNull")) return DOUBT;
  if (!isApply(term, "=", "isin")) return 0;
  const [left, ...values] = term.operands;
  const name = left && nameOf(left);
  if (!values.every((value) => isConstant(value) || value.kind === "unreadable")) return 0;
  if (values.some((value) => value.kind === "constant" && value.value === null)) return 0;
  return namesLabel(name ?? "") ? DOUBT : namesPeriod(name ?? "") ? 0 : HINT;
}

/** No number of weak signs makes a strong one. */
function added(weight: number, signs: number): number {
  return Math.max(weight, Math.min(weight + signs, DOUBT));
}

function weigh(step: Step, weightOf: (step: Step) => number): number {
  if (step.rows.bound === "bounded") return SMALL;
  if (step.outputs.some((next) => next.kind === "hint" && next.name === "broadcast")) return SMALL;
  if (step.kind === "read") return weighSource(step);
  // A derived frame is often named after what was added to it, so its name says less.
  return added(weighInputs(step, weightOf), sizeOfName(step.variable ?? "") === "small" ? DOUBT : 0);
}

function weighInputs(step: Step, weightOf: (step: Step) => number): number {
  const [first = 0, ...others] = step.inputs.map(weightOf);
  // What is missing from another table is the exception.
  if ((step.kind === "join" && step.type === "anti") || (step.kind === "set" && step.operation === "except"))
    return added(first, DOUBT);
  if (step.kind === "join" && (step.type === "left" || step.type === "semi")) return first;
  if (step.kind !== "filter") return Math.min(first, ...others);
  const terms = conjuncts(step.condition).reduce((sum, term) => sum + weighTerm(term), 0);
  return added(first, terms);
}

/** A size that the user gave, or that the code spells out, leaves nothing to guess. */
function hasKnownSize({ rows }: Step): boolean {
  return rows.bound === "unbounded" && (rows.bytes ?? rows.count) !== undefined;
}

const weights = new WeakMap<Step, number>();

function weightOf(step: Step): number {
  if (hasKnownSize(step)) return -SMALL;
  if (!weights.has(step)) {
    // Inputs first, so that a long chain needs no stack.
    for (const each of upstream(step, (before) => !weights.has(before)).sort((a, b) => a.id - b.id))
      if (!weights.has(each)) weights.set(each, weigh(each, weightOf));
  }
  return weights.get(step) ?? 0;
}

/** Its name, its place or a broadcast says that it is small. */
export function looksSmall(step: Step): boolean {
  return weightOf(step) >= SMALL;
}

/** It looks small, comes from a plain file or a service, or is filtered down to particular rows. */
export function mayBeSmall(step: Step): boolean {
  return weightOf(step) >= DOUBT;
}

/** A branch that is taken after the read offers the step as an option; after a count, it has checked the size. */
function weighGuard(step: Step): number {
  const input = inputOf(step);
  const before = new Set(framesOf((input.rows.cause ?? input).timing));
  if (!framesOf(step.timing).some((frame) => frame.kind === "arm" && !before.has(frame))) return 0;
  const isCounted = input.outputs.some(
    (other) =>
      other.kind === "action" && other.effect === "count" && !other.emptiness && !other.logged && other.id < step.id,
  );
  return isCounted ? SMALL : DOUBT;
}

/**
 * For `steps` that each put their input in one place, the driver or a single task, gives a test of whether that input
 * may be small. A file that does so with source after source is one about small tables. So is a notebook, where each
 * cell was seen to run, and more so where it goes on in pandas.
 */
export function mayFitAmong(plan: Plan, steps: readonly Step[]): (step: Step) => boolean {
  const sources = new Set<unknown>();
  for (const input of steps.map(inputOf)) {
    const source = input.rows.cause ?? input;
    if (source.kind === "read" && /^(table|path|jdbc)$/.test(source.from))
      sources.add(source.target ?? source.site.node);
  }
  return (step) => {
    const hints = Math.max(sources.size - 1, 0) + (plan.notebook ? 1 + Number(step.method === "toPandas") : 0);
    return weightOf(inputOf(step)) + Math.max(Math.min(hints * HINT, DOUBT), weighGuard(step)) >= DOUBT;
  };
}
