/** Folds a plan's calls and its runs of narrow steps into one card each. */
import type { OutlineCall } from "../../engine/outline";
import type { Range } from "../../source/document";
import type { PlanStep } from "./findings";
import { isAction, type PlacedStep, shufflesInOneRun } from "./graph";

/** A step, or several that are folded. */
export interface Card {
  readonly key: string;
  /** A step's kind, or `call` or `run` for a fold. */
  readonly kind: string;
  readonly label: string;
  readonly variable?: string;
  readonly path: string;
  readonly range: Range;
  readonly inputs: readonly string[];
  /** The ids of its steps. */
  readonly steps: readonly number[];
  readonly stage: number;
  readonly size: string;
  readonly shuffles: number;
  readonly actions: number;
  readonly cached: boolean;
  readonly streaming: boolean;
  /** One line for each of its steps that a run has measured, the costliest first. */
  readonly measured: readonly string[];
  /** The columns that its steps add and drop, without those that come and go within it. */
  readonly added: readonly string[];
  readonly dropped: readonly string[];
  readonly findings: PlanStep["findings"];
  /** The innermost fold that was opened to show it. */
  readonly unfoldedFrom?: string;
}

/** The steps of one card, inputs first. */
interface Group extends Pick<Card, "key" | "kind" | "label" | "path" | "range" | "unfoldedFrom"> {
  readonly members: readonly PlacedStep[];
}

const MOST_NAMES = 3;

function groupOf(step: PlacedStep, unfoldedFrom?: string): Group {
  const { id, kind, label, path, range } = step;
  return { key: `step ${id}`, kind, label, path, range, members: [step], unfoldedFrom };
}

/** Reads of stored data stay outside, so that it is plain where the rows come from. */
function foldCalls(
  steps: readonly PlacedStep[],
  within: ReadonlySet<OutlineCall>,
  isOpen: (key: string) => boolean,
): Group[] {
  const keyOf = (call: OutlineCall): string => `call ${call.key}`;
  const folds = new Map<object, { call?: OutlineCall; members: PlacedStep[]; from?: OutlineCall }>();
  for (const step of steps) {
    const calls = step.isStoredData ? [] : step.calls.filter((call) => !within.has(call));
    const call = calls.find((each) => !isOpen(keyOf(each)));
    const fold = folds.get(call ?? step) ?? {
      call,
      members: [],
      from: calls[(call ? calls.indexOf(call) : calls.length) - 1],
    };
    fold.members.push(step);
    // A fold goes where its last step is, which is after all of its inputs.
    folds.delete(call ?? step);
    folds.set(call ?? step, fold);
  }
  return [...folds.values()].flatMap(({ call, members, from }) => {
    const unfoldedFrom = from && keyOf(from);
    if (!call || members.length === 1) return members.map((step) => groupOf(step, unfoldedFrom));
    const { name, path, range } = call;
    return { key: keyOf(call), kind: "call", label: `${name}()`, path, range, members, unfoldedFrom };
  });
}

function standsOut(step: PlacedStep): boolean {
  return (
    step.shuffles ||
    isAction(step) ||
    step.isStoredData ||
    step.kind === "cache" ||
    step.findings.length > 0 ||
    Boolean(step.measured?.text)
  );
}

function inputsOf(groups: readonly Group[]): (group: Group) => Group[] {
  const owners = new Map(groups.flatMap((group) => group.members.map(({ id }) => [id, group] as const)));
  return (group) =>
    [...new Set(group.members.flatMap((step) => step.inputs.flatMap((id) => owners.get(id) ?? [])))].filter(
      (input) => input !== group,
    );
}

function runLabel(run: readonly Group[]): string {
  const telling = run.filter(({ kind }) => kind !== "choice" && kind !== "carry");
  const names = [...new Set((telling.length > 0 ? telling : run).map(({ label }) => label.split(" ")[0]))];
  return names.slice(0, MOST_NAMES).join(", ") + (names.length > MOST_NAMES ? ", …" : "");
}

/** A run's steps all come from one card, so it takes in branches that meet again, and folding it makes no circle. */
function foldRuns(groups: readonly Group[], isOpen: (key: string) => boolean): Group[] {
  const inputs = inputsOf(groups);
  const runs = new Map<Group, { readonly entry: Group; readonly parts: Group[] }>();
  const order = new Map(groups.map((group, index) => [group, index]));
  for (const group of groups) {
    const [entry, other] = new Set(inputs(group).map((input) => runs.get(input)?.entry ?? input));
    if (!entry || other || group.members.some(standsOut)) continue;
    const [run = { entry, parts: [] }, ...joined] = new Set(inputs(group).flatMap((input) => runs.get(input) ?? []));
    for (const part of [...joined.flatMap(({ parts }) => parts), group]) {
      run.parts.push(part);
      runs.set(part, run);
    }
  }
  const counts = new Map<string, number>();
  for (const { parts } of new Set(runs.values())) parts.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
  return groups.flatMap((group) => {
    const parts = runs.get(group)?.parts ?? [group];
    if (parts.length === 1) return group;
    if (parts[0] !== group) return [];
    // Named by its first step, which opening a call in it does not change.
    const first = group.members[0]?.label ?? "";
    counts.set(first, (counts.get(first) ?? 0) + 1);
    const key = `run ${first} ${counts.get(first) ?? 0}`;
    if (isOpen(key)) return parts.map((part) => ({ ...part, unfoldedFrom: part.unfoldedFrom ?? key }));
    return { ...group, key, kind: "run", label: runLabel(parts), members: parts.flatMap(({ members }) => members) };
  });
}

function columnChanges(members: readonly PlacedStep[]): Pick<Card, "added" | "dropped"> {
  const [added, dropped] = [new Set<string>(), new Set<string>()];
  for (const step of members) {
    for (const name of step.dropped ?? []) if (!added.delete(name)) dropped.add(name);
    for (const name of step.added ?? []) if (!dropped.delete(name)) added.add(name);
  }
  return { added: [...added], dropped: [...dropped] };
}

export function cardsOf(
  steps: readonly PlacedStep[],
  within: readonly OutlineCall[],
  isOpen: (key: string) => boolean,
): Card[] {
  const groups = foldRuns(foldCalls(steps, new Set(within), isOpen), isOpen);
  const inputs = inputsOf(groups);
  return groups.map((group) => {
    const { members, ...named } = group;
    const last = members.at(-1);
    const measured = members.flatMap((step) => (step.measured?.text ? step.measured : []));
    const findings = members.flatMap((step) => step.findings);
    return {
      ...named,
      variable: last?.variable,
      inputs: inputs(group).map(({ key }) => key),
      steps: members.map(({ id }) => id),
      stage: last?.stage ?? 0,
      size: last?.size ?? "",
      shuffles: shufflesInOneRun(members),
      actions: members.filter(isAction).length,
      cached: members.some(({ kind }) => kind === "cache"),
      streaming: members.some((step) => step.streaming),
      measured: measured.sort((a, b) => b.coreSeconds - a.coreSeconds).map(({ text }) => text),
      ...columnChanges(members),
      findings: [...new Map(findings.map((finding) => [finding.message, finding])).values()],
    };
  });
}
