/** The steps of a program that make Spark run something, and how a log names them. */
import { focusOf, locationOf, type Site } from "../../places/site";
import { consumers, isRun } from "../../plan/lineage";
import type { Plan } from "../../plan/plan";
import type { Step } from "../../plan/steps";
import type { CallSite, Execution } from "../log/application";
import { expectedOf, type Lineage, lineagesOf } from "./expected";

export interface Trigger {
  readonly step: Step;
  /** `schema` is a reader's look at its files. `unseen` is a frame that code which we cannot follow may run. */
  readonly role: "run" | "schema" | "pivot" | "checkpoint" | "unseen";
  readonly lineage: Lineage;
}

const LOGGED_EFFECTS: Readonly<Record<string, RegExp>> = {
  count: /^count$/,
  show: /^(show|showString|htmlString)$/,
  fetch:
    /^(collect(ToPython|AsList|AsArrowToPython)?|take(AsList)?|head|first|tail(ToPython)?|toPandas|toArrow|isEmpty)$/,
};

export function fileName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function hostOf(site: Site): Site {
  return site.origin.host ? hostOf(site.origin.host) : site;
}

export function isInFile(step: Step, callSite: CallSite | undefined): boolean {
  return callSite?.file !== undefined && fileName(callSite.file) === fileName(focusOf(hostOf(step.site)).document.path);
}

/** Python and Scala each name their own line of a call that spans several. */
export function isAtLine(step: Step, callSite: CallSite | undefined): boolean {
  if (callSite?.line === undefined || !isInFile(step, callSite)) return false;
  const at = locationOf(hostOf(step.site));
  const { line, endLine } = at.document.locate(at);
  return line <= callSite.line && callSite.line <= endLine;
}

function roleOf(step: Step): Trigger["role"] | undefined {
  if (isRun(step)) return "run";
  if (step.kind === "aggregate" && step.pivot?.valuesGiven === false) return "pivot";
  if (step.kind === "pass" && step.role === "checkpoint") return "checkpoint";
  const isFrame = step.inputs.length > 0 && !["cache", "release"].includes(step.kind);
  return isFrame && consumers(step).length === 0 ? "unseen" : undefined;
}

/** In the order in which they run. */
export function triggersOf(plan: Plan): Trigger[] {
  const lineages = lineagesOf(plan);
  return plan.all.flatMap((step): Trigger[] => {
    const role = step.kind === "read" && step.from === "path" ? "schema" : roleOf(step);
    const lineage = lineages.get(role === "pivot" || role === "checkpoint" ? (step.inputs[0] ?? step) : step);
    if (!role || !lineage) return [];
    if (role !== "pivot") return [{ step, role, lineage }];
    // A pivot first finds its values, with an aggregate and a sort of their own.
    const own = expectedOf(step).slice(-1);
    const search = (["aggregate", "sort"] as const).flatMap((kind) =>
      own.map((each) => ({ ...each, kind, keys: undefined })),
    );
    return [{ step, role, lineage: { ...lineage, operators: [...lineage.operators, ...search] } }];
  });
}

function effectOf(method: string): string | undefined {
  return Object.keys(LOGGED_EFFECTS).find((effect) => LOGGED_EFFECTS[effect]?.test(method));
}

/** Whether the method that the log names can be this trigger. */
export function canStart({ step, role }: Trigger, { callSite, caller, queries, upkeep }: Execution): boolean {
  if (upkeep) return false;
  const method = callSite?.method ?? "";
  if (queries.length === 0 || caller === "reader") {
    const called = step.site.origin.host ? "sql" : step.method;
    const looks = step.kind === "read" && (caller === "reader" || (!step.schemaGiven && step.format !== "text"));
    return role === "schema" && looks && called === method;
  }
  if (role === "schema") return false;
  if (role === "pivot" || method === "pivot") return role === method;
  if (role === "checkpoint" || /checkpoint$/i.test(method)) return role === "checkpoint" && /checkpoint$/i.test(method);
  if (role === "unseen") return true;
  const writes = caller === "writer" || queries[0]?.operators.at(-1)?.kind === "write";
  const logged = effectOf(method);
  if (step.kind === "write") return writes || logged === undefined;
  return !writes && (logged === undefined || step.method === "display" || logged === effectOf(step.method));
}
