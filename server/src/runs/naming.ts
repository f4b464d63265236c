/** What a summary calls a step, a stage that has no line, and an output. */
import type { Step } from "../plan/steps";
import { grouped } from "../source/groups";
import type { Execution, LoggedStage, OperatorRef } from "./log/application";
import type { Operator, OperatorKind } from "./log/operators";
import { publicName } from "./log/secrets";
import type { Expected } from "./placement/expected";
import { LIKELY, likeness } from "./placement/likeness";
import type { Placement } from "./placement/placement";
import type { MeasuredStep } from "./summary";

const NOUNS: Partial<Record<OperatorKind, string>> = { udf: "UDF", map: "function" };
/** Steps that users know by their method, and not by the operator that Spark makes of them. */
const KNOWN_BY_METHOD = new Set<Step["kind"]>(["action", "distinct", "set"]);
const MOST_NAMES = 4;

function targetOf(step: Step): string | undefined {
  return step.kind === "read" || step.kind === "write" ? step.target && publicName(step.target) : undefined;
}

export function nameOf({
  step,
  kind,
  keys,
  functions,
  site,
}: Expected): Pick<MeasuredStep, "noun" | "subject" | "ordered"> {
  const isGroups = step.kind === "repartition" && /^group/i.test(step.method);
  const window = step.kind === "window" ? step.windows.find((each) => each.site === site)?.window : undefined;
  const isChange = step.kind === "read" && step.changesBy !== undefined;
  return {
    noun: isChange
      ? "write"
      : isGroups
        ? "aggregate"
        : KNOWN_BY_METHOD.has(step.kind)
          ? step.method
          : (NOUNS[kind] ?? kind),
    subject: (kind === "udf" ? functions?.[0] : (targetOf(step) ?? keys?.names.join(", "))) || undefined,
    ordered: window?.partitionBy && window.orderBy.length > 0,
  };
}

function storedName({ table, path }: Pick<Operator, "table" | "path">): string | undefined {
  return publicName(table ?? path ?? "") || undefined;
}

function listed(names: readonly string[]): string {
  const all = [...new Set(names)];
  return all.slice(0, MOST_NAMES).join(", ") + (all.length > MOST_NAMES ? ` and ${all.length - MOST_NAMES} more` : "");
}

/** Keys are left out: Spark names a column after the literal that fills it. */
export function describeStage(execution: Execution, stage: LoggedStage): { description: string; begins?: string } {
  const { queries, stages, upkeep } = execution;
  const operatorAt = ([query, index]: OperatorRef): Operator[] => [queries[query]?.operators[index] ?? []].flat();
  const title = `stage ${stage.numbers.id}`;
  if (upkeep?.logOf !== undefined)
    return { description: `${title}, which reads the log of ${storedName({ path: upkeep.logOf }) ?? "a table"}` };
  const [first] = stage.begins ? operatorAt(stage.begins) : [];
  if (!first) return { description: title };
  const reached = new Set([stage]);
  for (const { begins, members = [] } of reached)
    for (const other of stages) if (other.feeds && [begins, ...members].includes(other.feeds)) reached.add(other);
  const reads =
    first.kind === "read" ? [first] : [...reached].flatMap(({ members = [] }) => members.flatMap(operatorAt));
  const tables = reads.flatMap((each) =>
    each.source === "storage" || each.source === "jdbc" ? (storedName(each) ?? []) : [],
  );
  const later = (stage.members ?? []).flatMap(operatorAt).filter((each) => each !== first && each.kind !== "read");
  const parts = [
    `${title}, which begins with ${first.kind === "aggregate" ? "an" : "a"} ${NOUNS[first.kind] ?? first.kind}`,
    tables.length > 0 && ` of ${listed(tables)}`,
    later.length > 0 && ` (then ${listed(later.map(({ kind }) => NOUNS[kind] ?? kind).reverse())})`,
  ];
  return { description: parts.filter(Boolean).join(""), begins: first.kind };
}

/**
 * The name of the table or path that each execution is run for. The code's spelling stays the same from run to run, so
 * it is taken wherever it stands for one table alone.
 */
export function outputNames(executions: readonly Execution[], placement: Placement): Map<Execution, string> {
  const all = executions.map((execution) => {
    const [writer, target] = [placement.writerOf(execution), execution.command?.target];
    const expected = typeof writer === "string" ? undefined : writer.expected;
    const tells =
      expected && (!target || likeness(expected, { kind: expected.kind, source: "storage", ...target }) >= LIKELY);
    const sink = expected?.step.kind === "write" && expected.step.format !== "noop" ? expected.step.format : undefined;
    const logged = target && storedName(target);
    return { execution, logged, spelled: tells ? (targetOf(expected.step) ?? (logged ? undefined : sink)) : undefined };
  });
  const names = new Map<Execution, string>();
  for (const [spelled, own] of grouped(all, (each) => each.spelled)) {
    const isOne = !spelled?.includes("{") || new Set(own.flatMap(({ logged }) => logged ?? [])).size <= 1;
    for (const { execution, logged } of own) {
      const name = isOne ? (spelled ?? logged) : (logged ?? spelled);
      if (name) names.set(execution, name);
    }
  }
  return names;
}
