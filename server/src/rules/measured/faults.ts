import type { Fault } from "../../plan/measured";
import type { Plan } from "../../plan/plan";
import type { Report } from "../rule";

const TRIAL = "a run on a local master may be a trial, unless it is imported with `--full-data`";

/** The faults of one kind that the newest runs showed, on the steps that have not changed since. */
export function measuredFaults(plan: Plan, kind: Fault): Report[] {
  return [...plan.measured].flatMap(([step, { faults = [] }]) =>
    faults
      .filter(({ fault }) => fault === kind)
      .map(({ site, message, trial }) => ({ step, at: site, message, harmless: trial && TRIAL })),
  );
}
