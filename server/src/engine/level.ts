import { locationOf } from "../places/site";
import { callsOf } from "../places/timing";
import { catcherOf, isSwitchedOff } from "../plan/guards";
import { Plan } from "../plan/plan";
import type { ReadStep, WriteStep } from "../plan/steps";
import type { Report, Rule } from "../rules/rule";
import { estimate, isFew, isLarge, unsizedSources } from "../size/estimate";
import { BOUNDS, isAtMost, type Bound, type Rows } from "../size/rows";
import type { Feed, Level, Severity, Size } from "./finding";

/** What speaks for a lower level than the rule's own. It is plain data, and is weighed once all files are read. */
export interface Grounds {
  readonly harmless?: string;
  readonly doubt?: string;
  readonly size?: Size & {
    readonly bound: Bound;
    readonly bytes?: number;
    /** The size is no reason for a lower level. */
    readonly matters: boolean;
    readonly feeds: readonly Feed[];
  };
}

export const RANK = { info: 0, warning: 1, error: 2 } as const;

function byBound(a: Pick<Rows, "bound" | "bytes">, b: Pick<Rows, "bound" | "bytes">): number {
  return BOUNDS.indexOf(a.bound) - BOUNDS.indexOf(b.bound) || (a.bytes ?? 0) - (b.bytes ?? 0);
}

/** Whether `a` rests on more rows than `b`. */
export function isLarger({ size: a }: Grounds, { size: b }: Grounds): boolean {
  return a !== undefined && b !== undefined && byBound(a, b) > 0;
}

/**
 * A finding about scale is not worth a look if the rows are likely few, or if it does little harm and nothing shows them
 * to be many. Only a core rule speaks even then.
 */
export function isMoot(rule: Rule, { ifLarge, unlessFew = [], size, harmless }: Report): boolean {
  if (rule.core) return false;
  if (size) return isAtMost(size, "few");
  if (!ifLarge) return unlessFew.length > 0 && unlessFew.every(isFew);
  return ifLarge.some(isFew) || (Boolean(harmless) && !ifLarge.some(isLarge));
}

function sizeOf({ ifLarge, unlessFew, size, plain = false }: Report): Grounds["size"] {
  const steps = ifLarge ?? unlessFew ?? [];
  const sorted = size ? [size] : steps.map(estimate).sort(byBound);
  const [least, most] = [sorted[0], sorted.at(-1)];
  if (!least || !most) return undefined;
  // Evidence for one table is enough where the others are tables too.
  const deciding = ifLarge && isAtMost(least, "unknown") ? least : most;
  const { bound, bytes, why } = deciding;
  // The size of a table that is written can settle a finding too, if it has a name to be given under.
  const written =
    size?.cause.kind === "write" && size.why.basis !== "given" && !size.cause.target?.includes("{") ? [size.cause] : [];
  const reads = [...unsizedSources(steps), ...written];
  const sources = [
    ...new Set(reads.flatMap(({ target, plan }) => (target === undefined ? [] : configuredName(plan, target)))),
  ];
  const causes = sorted.flatMap(({ cause, bound }) =>
    cause.kind === "read" && cause.target !== undefined ? { name: cause.target, large: bound === "large" } : [],
  );
  return {
    ...why,
    sources,
    feeds: [...causes, ...sources.map((name) => ({ name, large: false }))],
    reads: reads.map(placeOfRead),
    bound,
    bytes,
    matters: bound === "large" || ((plain || unlessFew !== undefined) && !isAtMost(deciding, "few")),
  };
}

/** With the configured values of its parts, if those make it whole. */
function configuredName({ filledNames }: Plan, target: string): string {
  const filled = filledNames.get(target) ?? target;
  return filled.includes("{") ? target : filled;
}

/** A helper's own line is shared by all its callers, so it is the outermost call that leads to no other table of that name. */
function placeOfRead(read: ReadStep | WriteStep): Size["reads"][number] {
  const { plan, target, targetId, timing } = read;
  const namesakes = plan.usesOf(target).filter((other) => other.targetId !== targetId);
  const shared = new Set(namesakes.flatMap((other) => callsOf(other.timing)));
  const calls = target === undefined ? [] : callsOf(timing);
  const { site } = calls.findLast((call) => !shared.has(call)) ?? read;
  const outer = site.origin.host ?? site;
  const { document, start } = locationOf({ ...outer, node: outer.statement.node });
  return { name: target, path: document.path, offset: start };
}

export function groundsOf(rule: Rule, report: Report): Grounds {
  // A notebook or a script can hold tests of its own, whatever its file is called.
  const isInTest = !rule.inTests && callsOf(report.step.timing).some(({ name }) => name?.startsWith("test_"));
  const { timing } = report.step;
  const catcher = rule.raises ? catcherOf(timing) : undefined;
  const harmless =
    report.harmless ||
    (isInTest && "it is in a test") ||
    (catcher === "probe" && "the code expects the failure, and catches it");
  const doubt =
    report.doubt ||
    (catcher && "the failure is caught") ||
    (isSwitchedOff(timing) && "a constant switches this line off");
  return { harmless: harmless || undefined, doubt: doubt || undefined, size: sizeOf(report) };
}

/**
 * The level of a finding, its size, and the sentences that say why. Undefined if the rule is off. `chosen` is the user's
 * level for the rule.
 */
export function levelOf(
  rule: Rule,
  { harmless, doubt, size }: Grounds,
  chosen: Level | "default",
): { severity: Severity; size?: Size; why: string[] } | undefined {
  const usual = chosen === "default" ? rule.level : chosen;
  if (usual === "off") return undefined;
  // A user who raises an info rule wants all of its findings.
  const canFall = rule.level === "warning" || rule.level === "error";
  const isSmall = canFall && size?.matters === false;
  const isHarmless = canFall && harmless !== undefined;
  const isMinor = isSmall || isHarmless;
  const isDoubtful = !isMinor && doubt !== undefined && usual === "error";
  const lowering =
    !isSmall || isHarmless
      ? "."
      : size.bound === "unbounded"
        ? ", but nothing shows it to be large, so this is only an info. Give its size to settle that."
        : ", so this is only an info.";
  const why = [
    size && `Size (${size.basis}): ${size.reason}${lowering}`,
    isHarmless && `Only an info: ${harmless}.`,
    isDoubtful && `Not certain: ${doubt}.`,
  ];
  return {
    severity: isMinor ? "info" : isDoubtful ? "warning" : usual,
    size: size && { basis: size.basis, reason: size.reason, sources: size.sources, reads: size.reads },
    why: why.filter((sentence) => typeof sentence === "string"),
  };
}
