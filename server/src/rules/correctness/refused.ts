/** What the rules about columns share: how sure it is that Spark reaches a fault, and how a refusal is reported. */
import type { Fact } from "../../columns/attribute";
import { conjuncts, isApply, nameOf } from "../../columns/column";
import type { Mention, Refusal } from "../../columns/notes";
import { literal, unsafe, type Proposal } from "../../fixes/intent";
import type { Timing } from "../../places/timing";
import { catcherOf, isCheckedFirst, isSwitchedOff, whyConditional } from "../../plan/guards";
import { isSql } from "../../plan/lineage";
import { joinBefore } from "../../plan/mentions";
import type { Plan } from "../../plan/plan";
import type { Step } from "../../plan/steps";
import type { Report } from "../rule";

const ABOUT_COLUMNS = "col|schema|dtypes|field|^has|exists|contains";

/** The code expects the failure, or a condition on the way may have asked about the columns. */
function isGuarded(timing: Timing, name: string | undefined): boolean {
  if (!timing.frame && !timing.passed) return false;
  const asks = new RegExp(name && /^\w+$/.test(name) ? `${ABOUT_COLUMNS}|^${name}$` : ABOUT_COLUMNS, "i");
  return catcherOf(timing) === "probe" || isSwitchedOff(timing) || isCheckedFirst(timing, asks);
}

type Grounds = Pick<Report, "step" | "doubt" | "fact">;

/** Undefined if nothing is to be said. `made` is when the column was made, which can be under a condition that its use is not. */
export function groundsFor(step: Step, fact: Fact | undefined, name?: string, made?: Timing): Grounds | undefined {
  const timings = made ? [made, step.timing] : [step.timing];
  if (step.wrapped || timings.some((timing) => isGuarded(timing, name))) return undefined;
  return {
    step,
    doubt: (fact && `the columns are taken from ${fact.what}`) ?? timings.map(whyConditional).find(Boolean),
    fact,
  };
}

/** The mentions that a test picks, each name once in a step. */
export function mentionsWhere(plan: Plan, test: (mention: Mention) => boolean): Plan["mentions"] {
  const seen = new Set<string>();
  return plan.mentions.filter(({ step, mention }) => {
    if (!test(mention)) return false;
    const key = `${String(step.id)} ${mention.reference.name.toLowerCase()}`;
    return !seen.has(key) && seen.add(key);
  });
}

export function reportRefusals(
  plan: Plan,
  kind: Refusal["kind"],
  report: (finding: Report) => void,
  more: (refusal: Refusal, step: Step) => Partial<Report> = () => ({}),
): void {
  for (const { step, refusal } of plan.refusals) {
    // Operators that bind otherwise than meant have a finding of their own.
    const isMisread = (): boolean =>
      plan
        .steps("misuse")
        .some(({ misuse, site }) => misuse === "precedence" && site.statement.node === step.site.statement.node);
    const grounds = refusal.kind === kind && !isMisread() ? groundsFor(step, refusal.fact) : undefined;
    if (grounds) report({ ...grounds, at: refusal.at, message: refusal.message, ...more(refusal, step) });
  }
}

/** For a join on equal columns of one name each, `name` among them: the same join by those names, which keeps each once. */
export function joinByName(step: Step, name: string): Proposal | undefined {
  const join = joinBefore(step);
  if (!join?.condition || join.condition.kind !== "apply" || isSql(join) || join.condition.site === join.site)
    return undefined;
  const keys = conjuncts(join.condition).map((term) => {
    const [left, right] = isApply(term, "=")
      ? term.operands.map((side) => (side.kind === "reference" ? nameOf(side) : undefined))
      : [];
    return left === right ? left : undefined;
  });
  if (!keys.every((key) => key !== undefined) || !keys.includes(name)) return undefined;
  return unsafe(`Join by name (the key is then there once, and comes first)`, {
    kind: "replace",
    site: join.condition.site,
    code: { kind: "list", items: keys.map(literal) },
  });
}
