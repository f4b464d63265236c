import { realize, type ProgramsOf } from "../fixes/realize";
import { focusOf, rootKey, type Location, type Site, type Statement } from "../places/site";
import { callsOf, FOREIGN_ROOT } from "../places/timing";
import { stepsApplying } from "../plan/lineage";
import type { Plan } from "../plan/plan";
import type { Step } from "../plan/steps";
import type { Report, Rule } from "../rules/rule";
import type { SourceDocument, Span } from "../source/document";
import type { Candidate } from "./analysis";
import { doubted } from "./apply";
import type { Evidence } from "./finding";
import { groundsOf, isMoot } from "./level";
import { lineOf } from "./suppression";
import { RULES } from "../rules/index";

/** The statement of the user's own file: for SQL in a string, the one that runs it. */
function hostStatement(site: Site): Statement {
  return site.origin.host ? hostStatement(site.origin.host) : site.statement;
}

/** A compound statement counts up to its body, or a suppression inside it would reach its head. */
function statementSpan(site: Site, at: Location): Span {
  const { node, origin } = hostStatement(site);
  const whole = origin.locate(node);
  if (whole.document !== at.document || at.start < whole.start || at.end > whole.end)
    return { start: at.start, end: at.end };
  const body =
    node.kind === "branch"
      ? node.arms.find((arm) => arm.body.start >= at.end)?.body
      : node.kind === "loop" || node.kind === "function"
        ? node.body
        : node.kind === "opaque"
          ? node.children.at(-1)
          : undefined;
  if (body?.kind !== "block" || body.start < at.end) return { start: whole.start, end: whole.end };
  const lines = at.document.text.slice(whole.start, body.start).split(/\n|\r(?!\n)/);
  while (lines.length > 1 && /^\s*(#|$)/.test(lines.at(-1) ?? "")) lines.pop();
  const head = lines.join("\n").trimEnd();
  return { start: whole.start, end: Math.max(whole.start + head.length, at.end) };
}

function evidenceOf({ step, evidence = [] }: Report, at: Location): Evidence[] {
  const calls = callsOf(step.timing).flatMap(({ site, name }) =>
    name === undefined ? [] : [[site, `\`${name}\` is called here`] as const],
  );
  return [...evidence, ...calls.slice(0, 3)].flatMap(([site, message]) => {
    const location = site && ("document" in site ? site : focusOf(site));
    if (!location || (location.document === at.document && location.start === at.start)) return [];
    return { path: location.document.path, range: location.document.locate(location), message };
  });
}

function candidateOf(rule: Rule, report: Report, programsOf: ProgramsOf): Candidate {
  const { step, message, pending, fact } = report;
  const place = report.at ?? step.site;
  const at = "document" in place ? place : focusOf(place);
  const { document } = at;
  const statement = statementSpan("document" in place ? step.site : place, at);
  // What is wrong whoever calls the function stays wrong when a caller is known.
  const standsAlone = !report.restsOnCaller && (rule.inTests === true || step.inputs.length === 0);
  const root = standsAlone ? undefined : step.timing.root;
  const isTopLevel = (step.timing.root ?? FOREIGN_ROOT) === FOREIGN_ROOT && callsOf(step.timing).length === 0;
  const callee = callsOf(step.timing).find(({ name }) => name !== undefined)?.callee;

  return {
    rule: rule.name,
    grounds: groundsOf(rule, report),
    path: document.path,
    span: { start: at.start, end: at.end },
    range: document.locate(at),
    statement,
    lines: [lineOf(document, statement.start), lineOf(document, statement.end)],
    message,
    related: [
      ...(fact?.at ? [{ ...fact.at, table: fact.table, message: "the columns are given here" }] : []),
      ...evidenceOf(report, at),
    ],
    fixes: (step.wrapped ? [] : (report.fixes ?? [])).flatMap((proposal) =>
      proposal
        ? (realize({ ...proposal, ifNotImported: proposal.ifNotImported && isTopLevel }, document, programsOf) ?? [])
        : [],
    ),
    root,
    within: root !== undefined && callee ? rootKey(callee.origin, callee.node) : undefined,
    pending,
  };
}

/** A fix inside a function changes it for every caller, so each run of that code has to ask for it. */
function weighCallers(
  plan: Plan,
  found: readonly (readonly [Step, Candidate])[],
): (step: Step, candidate: Candidate) => Candidate {
  const isSafe = ({ fixes }: Candidate): boolean => fixes.some(({ safety }) => safety === "safe");
  const proved = new Set(found.flatMap(([step, candidate]) => (isSafe(candidate) ? step : [])));
  const nodes = new Set([...proved].map(({ site }) => site.node));
  const others = proved.size > 0 ? plan.all.filter((step) => nodes.has(step.site.node) && !proved.has(step)) : [];
  return (step, candidate) => {
    if (!proved.has(step)) return candidate;
    const runsOtherwise = others.some(({ site, kind }) => site.node === step.site.node && kind === step.kind);
    if (!runsOtherwise) return candidate;
    return { ...candidate, fixes: candidate.fixes.map((fix) => doubted(fix, "other callers may pass other values")) };
  };
}

/** Runs every rule. One that crashes is reported, and does not stop the rest. */
export function checkPlan(
  plan: Plan,
  document: SourceDocument,
  programsOf: ProgramsOf,
): { candidates: Candidate[]; problems: string[] } {
  const found: [Step, Candidate][] = [];
  const problems: string[] = [];
  const explained = new Map<Step, Rule[]>();
  for (const rule of plan.all.length > 0 ? RULES : []) {
    if (plan.environment.testCode && !rule.inTests) continue;
    try {
      rule.check?.(plan, (report) => {
        const { step, covers = [] } = report;
        // Another file reports on its own top level, but cannot see that this one applies its UDF.
        const uses = step.kind === "udf" ? [step, ...stepsApplying(step)] : [step];
        if (uses.every(({ timing }) => timing.root === FOREIGN_ROOT) || isMoot(rule, report)) return;
        found.push([step, candidateOf(rule, report, programsOf)]);
        for (const each of rule.supersedes ? [step, ...covers] : [])
          explained.set(each, [...(explained.get(each) ?? []), rule]);
      });
    } catch (error) {
      problems.push(
        `rule ${rule.name} failed on ${document.path}: ${error instanceof Error ? error.message : String(error)}`,
      );
    }
  }
  const withCallers = weighCallers(plan, found);
  const candidates = found.map(([step, reported]) => {
    const candidate = withCallers(step, reported);
    const supersededBy = explained
      .get(step)
      ?.flatMap((rule) => (rule.supersedes?.includes(candidate.rule) ? rule.name : []));
    return supersededBy?.length ? { ...candidate, supersededBy } : candidate;
  });
  return { candidates, problems };
}
