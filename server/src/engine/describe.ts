import { hasName, type NamedAttribute } from "../columns/attribute";
import { nameOf, partsOf, type Column } from "../columns/column";
import { restsWith } from "../columns/resolve";
import { isComplete, type Schema } from "../columns/schema";
import { focusOf, locationOf } from "../places/site";
import { FOREIGN_ROOT } from "../places/timing";
import { cacheOf, columnsIn, upstream } from "../plan/lineage";
import { joinKeys, shuffles } from "../plan/shuffles";
import type { Step } from "../plan/steps";
import { sizeWhenRun } from "../runs/wording";
import { estimate } from "../size/estimate";
import type { Bound, Rows } from "../size/rows";
import type { SourceDocument } from "../source/document";
import type { BuiltPlan } from "../spark/build-plan";
import { formatCount, formatSize } from "../spark/data/sizes";
import type { OutlineStep, PlanOutline } from "./outline";
import { surroundingsOf } from "./outline-calls";

const NOT_DRAWN = new Set<Step["kind"]>([
  "setting",
  "udf",
  "misuse",
  "clock",
  "buckets",
  "pattern",
  "session",
  "classic",
  "mistake",
]);
const MAX_SOURCES = 8;
const MAX_CODE = 48;

function listed(prefix: string, columns: readonly Column[] | undefined): string {
  const names = (columns ?? []).map((column) => nameOf(column) ?? "…");
  return names.length > 0 ? ` ${prefix}${names.slice(0, 4).join(", ")}${names.length > 4 ? ", …" : ""}` : "";
}

/** The user's own code at a step, up to the end of its first line. */
function codeAt({ site }: Step): string {
  const { document, start, end } = locationOf(site);
  const [line = ""] = document.text.slice(start, Math.min(end, start + 2 * MAX_CODE)).split(/[\r\n]/);
  const code = line.replace(/[\s:{(\\]+$/, "");
  return code.length > MAX_CODE ? `${code.slice(0, MAX_CODE - 1)}…` : code;
}

/** Without the names that lowering makes up. */
function variableOf({ variable }: Step): string | undefined {
  return variable?.startsWith("_$") ? undefined : variable;
}

/** A choice stands where branches meet: after them, at a function's end, or where a value is used. */
function choiceLabel(step: Step): string {
  const { node } = step.site;
  if (node.kind === "branch") return `after ${codeAt(step)}`;
  const name = node.kind === "function" ? node.name : undefined;
  return name === undefined ? `${codeAt(step)}, from either branch` : `result of ${name}()`;
}

function labelOf(step: Step): string {
  switch (step.kind) {
    case "read":
      if (step.from === "parameter") return `input ${variableOf(step) ?? codeAt(step)}`;
      return step.from === "local" ? step.method : `read ${step.target ?? step.format ?? step.from}`;
    case "write":
      return `write ${step.target ?? step.format ?? ""}`.trim();
    case "join": {
      const keys = [...new Set(joinKeys(step))];
      return `${step.type === "inner" || step.type === "unknown" ? "" : `${step.type} `}join${keys.length > 0 ? ` on ${keys.join(", ")}` : ""}`;
    }
    case "aggregate":
      return `aggregate${listed("by ", step.keys)}`;
    case "sort":
    case "repartition":
    case "distinct":
      return (
        step.method +
        (step.kind === "repartition" && step.count !== undefined ? ` ${String(step.count)}` : "") +
        listed("by ", step.keys)
      );
    case "window":
      return `window${listed("by ", step.windows[0]?.window.partitionBy)}`;
    case "project":
      return step.method + listed("", step.columns);
    case "pass":
      return step.name === undefined ? step.method : `${step.role} ${step.name}`;
    case "filter":
      return (
        step.method +
        listed(
          "on ",
          partsOf(step.condition).filter((part) => part.kind === "reference"),
        )
      );
    case "udf":
      return `UDF ${step.body?.node.name ?? ""}`.trim();
    case "hint":
      return `hint ${step.name}`;
    case "choice":
      return choiceLabel(step);
    case "carry":
      return step.site.node.kind === "loop" ? codeAt(step) : `each round of ${codeAt(step)}`;
    default:
      return step.method;
  }
}

const BOUND_LABELS: Record<Bound, string> = {
  bounded: "bounded",
  few: "likely few",
  reduced: "reduced",
  unknown: "unknown size",
  unbounded: "unbounded",
  large: "unbounded",
};

function sizeOf({ bound, count, bytes }: Rows): string {
  const rows = count === undefined ? undefined : `${formatCount(count)} ${count === 1 ? "row" : "rows"}`;
  if (bytes !== undefined) return `up to ${formatSize(bytes)}`;
  return rows ? `at most ${rows}` : BOUND_LABELS[bound];
}

function udfsIn(step: Step): Step[] {
  return [...new Set(partsOf(...columnsIn(step)).flatMap((part) => (part.kind === "udf" ? part.udf : [])))];
}

function namesOnlyIn(schema: Schema, other: Schema): string[] | undefined {
  const session = { caseSensitive: false };
  const isOnlyHere = ({ key, name, source }: NamedAttribute): boolean =>
    other.output.withKey(key).length === 0 && (!source || restsWith(other, name, session).length === 0);
  const names =
    schema.output === other.output
      ? []
      : schema.output
          .all()
          .filter(hasName)
          .filter(isOnlyHere)
          .map(({ name }) => name);
  return names.length > 0 ? names : undefined;
}

function describeStep(step: Step, inputs: readonly OutlineStep[], stage: number): OutlineStep {
  const at = focusOf(step.site);
  const whole = locationOf(step.site);
  const label = labelOf(step);
  const moves = shuffles(step);
  const [input] = step.inputs;
  return {
    id: step.id,
    kind: step.kind,
    label,
    variable: variableOf(step),
    path: at.document.path,
    range: at.document.locate(at),
    callEnd: whole.document.locate({ start: whole.end, end: whole.end }),
    inputs: inputs.map((input) => input.id),
    unseen: step.kind === "read" && step.from === "parameter" && step.method !== "declared",
    shuffles: moves,
    stage,
    shufflesSoFar: Math.max(0, ...inputs.map((input) => input.shufflesSoFar)) + Number(moves),
    sources:
      step.kind === "read"
        ? [label.replace(/^read /, "")]
        : [...new Set(inputs.flatMap((input) => input.sources))].slice(0, MAX_SOURCES),
    size: sizeWhenRun(sizeOf(estimate(step)), step.plan.measured.get(step)?.measurement?.rows),
    columns: step.schema.output.all().map(({ name }) => name ?? "?"),
    allColumnsKnown: isComplete(step.schema),
    added: input && namesOnlyIn(step.schema, input.schema),
    dropped: input && namesOnlyIn(input.schema, step.schema),
    cached: cacheOf(step) !== undefined,
    streaming: step.streaming,
    measured: step.plan.measured.get(step)?.measurement,
  };
}

export function describePlan({ plan, references }: BuiltPlan, document: SourceDocument): PlanOutline {
  const own = plan.all.filter(
    (step) =>
      !NOT_DRAWN.has(step.kind) &&
      !(step.kind === "pass" && step.role === "unseen") &&
      step.timing.root !== FOREIGN_ROOT,
  );
  const shown = new Set(own);
  for (const step of own)
    for (const input of step.inputs) if (!shown.has(input)) for (const each of upstream(input)) shown.add(each);
  const described = new Map<Step, OutlineStep>();
  let stages = 0;
  for (const step of plan.all.filter((each) => shown.has(each))) {
    const inputs = step.inputs.flatMap((input) => described.get(input) ?? []);
    const stage = shuffles(step) || !inputs[0] ? ++stages : inputs[0].stage;
    // A UDF is no step of its own to Spark, so it is drawn in the stage that first calls it.
    const udfs = udfsIn(step).filter((udf) => !described.has(udf));
    for (const udf of udfs) described.set(udf, { ...describeStep(udf, [], stage), size: "called on the executors" });
    described.set(step, describeStep(step, [...inputs, ...udfs.flatMap((udf) => described.get(udf) ?? [])], stage));
  }
  return {
    steps: [...described.values()],
    surroundings: surroundingsOf(described.keys(), document),
    references: references.flatMap(({ site, step }) => {
      const { start, end, document: where } = focusOf(site);
      return where === document && end > start && described.has(step) ? { start, end, step: step.id } : [];
    }),
  };
}
