/** Where the steps of a run are in the code as it is now. */
import { focusOf, locationOf, type Site } from "../places/site";
import { callsOf, outermostOf } from "../places/timing";
import { perPlan, type Plan } from "../plan/plan";
import type { Step } from "../plan/steps";
import type { Span } from "../source/document";
import { Anchors, type Found } from "./anchors";
import { nameOf } from "./naming";
import { expectedOf } from "./placement/expected";
import { type Anchor, type MeasuredStep, most, type Run } from "./summary";

export interface Place {
  /** Absolute. */
  readonly path: string;
  readonly line: number;
  readonly cell?: number;
  /** Its step has changed since the run. */
  readonly stale: boolean;
  /** Its step is no longer there, and this is where it was at the import. */
  readonly removed: boolean;
}

export interface Placed extends Place {
  readonly step?: Step;
  /** The function around it. */
  readonly body?: Span;
}

/** The plan of each main file of a run, by the path that the summary has for it. */
export type Plans = ReadonlyMap<string, Plan>;

const anchorsOf = perPlan((plan) => new Anchors(plan));

/** For each step of the run: where it is in this plan, which is of `program`. */
export function findSteps(run: Run, program: string, plan: Plan): (Found | undefined)[] {
  return run.steps.map(({ anchor }) => (anchor.program === program ? anchorsOf(plan).find(anchor) : undefined));
}

/** If `plan` is of `program` under another name: the share of its steps that are there unchanged. Otherwise 0. */
export function likenessTo(run: Run, program: string, plan: Plan): number {
  const all = run.steps.filter(({ anchor }) => anchor.program === program).length;
  const share = findSteps(run, program, plan).filter((found) => found?.sameLineage).length / all;
  return share > 0.5 ? share : 0;
}

function placeOf(step: Step, site: Site, stale: boolean): Placed {
  const at = focusOf(site);
  const { line, cell } = at.document.locate(at);
  const [call] = callsOf(step.timing);
  const around = call ? { ...call.site, ...call.callee } : outermostOf(step.timing).entry;
  const body = around && locationOf(around);
  const isAround = body?.document === at.document && body.start <= at.start && at.end <= body.end;
  return { path: at.document.path, line, cell, stale, removed: false, step, body: isAround ? body : undefined };
}

function stepsCalled(noun: string, plan: Plan): { step: Step; site: Site }[] {
  return plan.all.flatMap((step): { step: Step; site: Site }[] =>
    step.kind === "action" && step.method === noun
      ? [{ step, site: step.site }]
      : expectedOf(step).filter((each) => nameOf(each).noun === noun),
  );
}

/** For each step of the run. `absolute` undoes the paths that the summary has. */
export function placesOf(run: Run, plans: Plans, absolute: (path: string) => string): Placed[] {
  const found = [...plans].map(([program, plan]) => findSteps(run, program, plan));
  const unchanged = run.steps.map((_, index) => {
    const own = found.find((each) => each[index])?.[index];
    return own && placeOf(own.step, own.site, false);
  });
  const claimed = new Set(unchanged.map((place) => place?.step));
  const moves = run.steps.flatMap(({ anchor }, index) => (unchanged[index] ? { anchor, now: unchanged[index] } : []));

  /** A step of its kind that the run does not have, between the unchanged steps that stood around it. */
  const successorOf = ({ anchor, noun }: MeasuredStep): Placed | undefined => {
    const plan = plans.get(anchor.program);
    const near = moves.filter((move) => move.anchor.path === anchor.path && move.anchor.cell === anchor.cell);
    const distance = ({ line }: Anchor): number => Math.abs(line - anchor.line);
    const [nearest, above, below] = [
      () => true,
      (line: number) => line < anchor.line,
      (line: number) => line > anchor.line,
    ].map((liesThere) =>
      most(
        near.filter((move) => liesThere(move.anchor.line)),
        (move) => -distance(move.anchor),
      ),
    );
    const { path, cell } = nearest?.now ?? { path: absolute(anchor.path), cell: anchor.cell };
    const expected = anchor.line + (nearest ? nearest.now.line - nearest.anchor.line : 0);
    const options = (plan ? stepsCalled(noun, plan) : [])
      .filter(({ step }) => !claimed.has(step))
      .map(({ step, site }) => placeOf(step, site, true))
      .filter((each) => each.path === path && each.cell === cell)
      .filter(({ line }) => (above?.now.line ?? 0) <= line && line <= (below?.now.line ?? Infinity));
    return most(options, ({ line }) => -Math.abs(line - expected));
  };
  const changed = run.steps.map((step, index) => (unchanged[index] ? undefined : successorOf(step)));
  // Of two steps that could have become the same one, the other was removed.
  const heirs = new Map<Step | undefined, number>();
  const offBy = (index: number): number => Math.abs((changed[index]?.line ?? 0) - (run.steps[index]?.anchor.line ?? 0));
  for (const [index, place] of changed.entries())
    if (place && offBy(index) < (heirs.has(place.step) ? offBy(heirs.get(place.step) ?? 0) : Infinity))
      heirs.set(place.step, index);
  return run.steps.map(({ anchor: { path, line, cell } }, index) => {
    const heir = run.steps[heirs.get(changed[index]?.step) ?? -1]?.anchor;
    const own = unchanged[index] ?? (heir?.line === line ? changed[index] : undefined);
    return own ?? { path: absolute(path), line, cell, stale: true, removed: true };
  });
}
