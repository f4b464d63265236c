/** Puts what the kept runs measured on the steps of a plan. */
import { inputOf } from "../plan/lineage";
import type { Measured, MeasuredSize } from "../plan/measured";
import type { Plan } from "../plan/plan";
import type { Step } from "../plan/steps";
import { grouped } from "../source/groups";
import { isOneOf } from "../source/tags";
import type { Found } from "./anchors";
import { diagnose, explain } from "./diagnoses";
import { findSteps, likenessTo } from "./places";
import { costsIn, measurementOf, totalCost } from "./report";
import { type Counts, type KeptRun, type Run } from "./summary";
import { runTitle } from "./wording";

function entryOf(step: Step): Measured {
  const { plan } = step;
  const entry = plan.measured.get(step) ?? {};
  plan.measured.set(step, entry);
  return entry;
}

function addSize(step: Step, run: Run, { rows, bytes, allRows, allBytes }: Counts): void {
  if (rows === undefined && bytes === undefined) return;
  const entry = entryOf(step);
  const size: MeasuredSize = {
    run: runTitle(run),
    rows,
    bytes,
    whole: !run.trial && (allRows === true || allBytes === true),
  };
  const before = entry.size ?? size;
  const isLarger = (rows ?? 0) > (before.rows ?? 0) || (bytes ?? 0) > (before.bytes ?? 0);
  const highest = (key: "rows" | "bytes"): number | undefined =>
    (size[key] ?? before[key]) && Math.max(size[key] ?? 0, before[key] ?? 0);
  entry.size = {
    run: (isLarger ? size : before).run,
    rows: highest("rows"),
    bytes: highest("bytes"),
    whole: size.whole || before.whole,
  };
}

/** The size of a table holds for every file that reads it. */
function addSizes(plan: Plan, run: Run, found: readonly (Found | undefined)[]): void {
  const isStored = (step: Step): boolean => step.kind === "read" && isOneOf(step.from, "table", "path", "jdbc");
  const byTarget = grouped(plan.steps("read").filter(isStored), ({ target }) => target);
  for (const [index, { noun, subject, looped, counts: measured }] of run.steps.entries()) {
    const own = found[index];
    // A stream's micro-batch can show that its source is large, and never that it is small. A summary calls it looped.
    const isPart = own ? own.step.streaming : looped;
    const counts = isPart ? { ...measured, allRows: false, allBytes: false } : measured;
    if (noun === "read" && subject !== undefined && !subject.includes("{"))
      for (const read of byTarget.get(subject) ?? []) addSize(read, run, counts);
    if (own && isStored(own.step)) addSize(own.step, run, counts);
    // Spark moves filters into the steps before them, so only a result's rows are those that the code describes.
    else if (own?.step.kind === "action" && own.step.effect === "collect" && own.sameLineage)
      addSize(inputOf(own.step), run, counts);
  }
}

function addMeasurements(run: Run, found: readonly (Found | undefined)[]): void {
  const costOf = costsIn(run, run.stages);
  const diagnoses = grouped(diagnose(run), ({ step }) => step);
  const parts = found.flatMap((each, index) => (each ? { ...each, index } : []));
  for (const [step, own] of grouped(parts, (part) => part.step)) {
    const entry = entryOf(step);
    if (entry.measurement) continue;
    entry.measurement = measurementOf(run, totalCost(own.map(({ index }) => costOf(index))));
    entry.faults = own.flatMap(({ index, site, sameLineage }) =>
      (diagnoses.get(index) ?? []).map((diagnosis) => ({
        fault: diagnosis.fault,
        site,
        trial: run.trial,
        message: `${explain(diagnosis, run, ` in ${runTitle(run)}`)} ${diagnosis.remedy}${sameLineage ? "" : " The code before it has changed since."}`,
      })),
    );
  }
}

/** `path` is the plan's file, and `runs` come newest first. */
export function measure(plan: Plan, path: string, runs: readonly KeptRun[]): void {
  for (const { run, folder, gone = [] } of runs) {
    const formerName = gone.find((program) => likenessTo(run, program, plan) > 0);
    const found = findSteps(run, formerName ?? path.slice(folder.replace(/\/$/, "").length + 1), plan);
    addSizes(plan, run, found);
    if (found.some(Boolean)) addMeasurements(run, found);
  }
}
