/** What the rules about calls that cannot run share. */
import { unsafe, raw, type Proposal } from "../../fixes/intent";
import { focusOf, locationOf } from "../../places/site";
import { catcherOf, isCheckedFirst, isSwitchedOff, whyConditional } from "../../plan/guards";
import { type Mistake, type MistakeOf, mistakesIn } from "../../plan/mistakes";
import type { Plan } from "../../plan/plan";
import type { MistakeStep } from "../../plan/steps";
import { API_VERSIONS, hasMember, type Owner } from "../../spark/data/api";
import { versionAtLeast } from "../../spark/data/environment";
import type { Report } from "../rule";

/** A condition that asks about these may keep a call from the values and versions that it does not suit. */
const SORTS_OUT = /version|hasattr|isinstance|^type$|callable|pandas|spark|databricks/i;

/** Reports the mistakes of one kind that the code does not expect or rule out. */
export function reportMistakes<Is extends Mistake["is"]>(
  plan: Plan,
  is: Is,
  report: (finding: Report) => void,
  describe: (step: MistakeOf<Is>) => Omit<Report, "step"> | undefined | false,
): void {
  for (const step of mistakesIn(plan, is)) {
    const { timing } = step;
    if (catcherOf(timing) === "probe" || isSwitchedOff(timing) || isCheckedFirst(timing, SORTS_OUT)) continue;
    // An annotation can name the wrong library's DataFrame, and then nothing else uses the frame as Spark's.
    const { frame } = step;
    const isOnlyAnnotated =
      frame?.kind === "read" &&
      frame.from === "parameter" &&
      frame.outputs.every((each) => each.kind === "pass" && each.role === "unseen");
    const finding = !(isOnlyAnnotated && is === "builtin") && describe(step);
    if (finding)
      report({
        step,
        at: step.at && "node" in step.at ? locationOf(step.at) : step.at,
        ...finding,
        doubt:
          finding.doubt ||
          (isOnlyAnnotated && "only its annotation shows the frame to be Spark's") ||
          whyConditional(timing),
      });
  }
}

/** Gives the marked name, or else the call's, another spelling. */
export function respelt({ at, site }: MistakeStep, name: string, effect = "the line now runs"): Proposal {
  const place = at && "document" in at ? at : focusOf(site);
  return unsafe(`Write ${name} (${effect})`, { kind: "rewrite", at: place, code: raw(name) });
}

/** For a member or keyword that other versions have than the project's: which, as a sentence. */
export function versionNote(plan: Plan, owner: Owner, name: string, keyword?: string): string | undefined {
  const own = plan.environment.sparkVersion;
  const having = API_VERSIONS.filter((version) => hasMember(owner, name, version, keyword));
  const later = having.find((version) => !versionAtLeast(own, version));
  if (own === undefined || having.length === 0) return undefined;
  return `${later ? `It came with Spark ${later}` : `Spark ${having.at(-1) ?? ""} was the last to have it`}, and this project is on ${own}.`;
}

/** Why a name that open-source Spark lacks in the project's version may be there all the same. */
export function platformDoubt(
  { environment: { platform, sparkVersion } }: Plan,
  isInOtherVersions: boolean,
): string | false {
  const newest = API_VERSIONS.at(-1) ?? "";
  if (versionAtLeast(sparkVersion?.split(".", 2).join("."), newest) && !sparkVersion?.startsWith(newest))
    return `Spark was read only up to ${newest}`;
  return isInOtherVersions && platform === "databricks" && "Databricks has some features before Spark does";
}

export const KIND_NAMES = {
  n: "a plain number or boolean",
  s: "a plain string",
  "0": "None",
  l: "a list",
  c: "a column",
};

/** One of Spark's functions that a star import puts in the place of Python's own. */
export function isBuiltin(owner: Owner, name: string): boolean {
  return owner === "functions" && /^(max|min|sum|round|abs|pow|filter|hash)$/.test(name);
}
