/** The expressions that give null outside ANSI mode, and that throw in it. */
import { bare, constantText, isApply, isConstant, nameOf, partsOf, type Apply, type Column } from "../columns/column";
import { formsOf, isInOrder, sqlNameOf } from "../columns/signatures";
import { DOUBLE, isIntegral, isNumeric, isTimestamp, ofKind, typeText, type DataType } from "../columns/types";
import { isOneOf } from "../source/tags";
import { targetVersion, versionAtLeast } from "../spark/data/environment";
import { definitionOf, typeOn } from "./definitions";
import { columnsIn, inputOf, upstream } from "./lineage";
import { perPlan, type Plan } from "./plan";
import { isAnsi, mayBeSetUnseen } from "./settings";
import type { Step } from "./steps";

export interface Hazard {
  readonly step: Step;
  readonly call: Apply;
  /** `implicit` is a cast of text that Spark adds by itself. */
  readonly kind: "cast" | "parse" | "division" | "index" | "implicit" | "narrowing";
  /** The end of the sentence "It throws on …". */
  readonly on: string;
  /** For an implicit cast: which operand it is, and the type that it gets outside ANSI mode. */
  readonly text?: { readonly operand: number; readonly type: DataType };
  /** A literal makes it throw, whatever the data. */
  readonly always?: boolean;
  /** The value may have its type already, and then nothing throws. */
  readonly untyped?: boolean;
}

type Found = Omit<Hazard, "step" | "call"> | undefined;

const ANSI = "spark.sql.ansi.enabled";
const PARSERS = ["to_date", "to_timestamp", "unix_timestamp", "to_unix_timestamp"];
const COMPARISONS = ["=", "!=", "<", "<=", ">", ">=", "<=>", "between"];
const ARITHMETIC = ["+", "-", "*", "/", "%"];
const WIDTHS = ["tinyint", "smallint", "int", "bigint"];

/** Whether the move turns ANSI mode on: the code does not set it, and the default changes. */
export function turnsAnsi(plan: Plan): boolean {
  const isOnTarget = versionAtLeast(targetVersion(plan.environment), "4.0") === true;
  return (
    isOnTarget &&
    !versionAtLeast(plan.environment.sparkVersion, "4.0") &&
    !plan.setting(ANSI) &&
    !mayBeSetUnseen(plan, ANSI)
  );
}

/** The rows that a step's expressions are computed on. */
export function rowsOf(step: Step): Step {
  return step.kind === "join" ? step : inputOf(step);
}

function isParsed(type: DataType): boolean {
  return isNumeric(type) || isTimestamp(type) || isOneOf(type.kind, "date", "boolean");
}

/** False only where it is sure that ANSI mode cannot cast the text. */
function fits(text: string, type: DataType): boolean {
  const value = text.trim();
  if (isIntegral(type)) return /^[+-]?\d+$/.test(value);
  if (isNumeric(type)) return /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?[df]?|nan|inf(inity)?)$/i.test(value);
  if (type.kind === "boolean") return /^(t|true|y|yes|1|f|false|n|no|0)$/i.test(value);
  return /^([+-]?\d{4,7}(-\d\d?(-\d\d?([ T].*)?)?)?|T?\d\d?:.*|(epoch|now|today|yesterday|tomorrow).*)$/i.test(value);
}

function ofText(kind: Hazard["kind"], value: Column, own: DataType, type: DataType): Found {
  const text = constantText(bare(value));
  if (text !== undefined)
    return fits(text, type)
      ? undefined
      : { kind, always: true, on: `the text '${text.slice(0, 30)}', which is no ${typeText(type)}` };
  const untyped = own.kind === "unknown";
  // Arithmetic gives a number, and a choice most often has the type that it is cast to.
  if (
    isConstant(value) ||
    (untyped && (kind === "implicit" || isApply(bare(value), ...ARITHMETIC, "when", "otherwise")))
  )
    return undefined;
  return own.kind === "string" || untyped ? { kind, untyped, on: `text that is no ${typeText(type)}` } : undefined;
}

function ofCast(value: Column, own: DataType, type: DataType): Found {
  if (!isParsed(type)) return undefined;
  const isWider = WIDTHS.indexOf(own.kind) > WIDTHS.indexOf(type.kind) && WIDTHS.includes(type.kind);
  // Counts and the parts of dates fit any type that they are cast to in practice.
  if (isWider && bare(value).kind === "reference")
    return { kind: "narrowing", on: `a number that is too large for ${typeText(type)}` };
  return ofText("cast", value, own, type);
}

/** Spark casts the text among several values to the type of the others. */
function ofMixture(
  values: readonly Column[],
  typeOf: (column: Column) => DataType,
  today?: (type: DataType) => DataType,
): Found {
  const type = values.map(typeOf).find(isParsed);
  for (const [operand, value] of type ? values.entries() : []) {
    const found = type && ofText("implicit", value, typeOf(value), type);
    if (found) return { ...found, text: today && { operand, type: today(type) } };
  }
  return undefined;
}

/** The values among which a choice is made. */
function outcomesOf(call: Apply): Column[] {
  if (isApply(call, "coalesce", "nvl", "ifnull")) return [...call.operands];
  if (call.name === "if") return call.operands.slice(1);
  const values: Column[] = [];
  for (let link: Column | undefined = call; isApply(link, "when", "otherwise");) {
    values.push(...link.operands.slice(-1));
    link = link.name === "otherwise" || link.operands.length === 3 ? link.operands[0] : undefined;
  }
  return values;
}

function ofDivision(divisor: Column): Found {
  const plain = bare(divisor);
  const on = "a divisor of zero";
  if (plain.kind === "constant") return plain.value === 0 ? { kind: "division", on, always: true } : undefined;
  const isGuarded = isApply(plain, "nullif", "greatest", "when", "otherwise", "if", "exp", "pow", "power", "count");
  const isShifted = isApply(plain, "+") && plain.operands.some(isConstant);
  return isGuarded || isShifted || isConstant(plain) || plain.kind === "unreadable"
    ? undefined
    : { kind: "division", on };
}

function ofIndex({ name, operands: [list, index] }: Apply, type: DataType): Found {
  const position = index?.kind === "constant" ? index.value : undefined;
  if (type.kind !== "array" || typeof position === "string") return undefined;
  // `split` gives at least one part.
  const isSure =
    isApply(list && bare(list), "split") && (name === "getItem" ? position === 0 : position === 1 || position === -1);
  return isSure ? undefined : { kind: "index", on: "an array that is too short" };
}

function ofArguments(call: Apply, typeOf: (column: Column) => DataType): Found {
  const form = isInOrder(call)
    ? formsOf(sqlNameOf(call), "ansi").find(({ takes }) => takes.length === call.operands.length)
    : undefined;
  const wanted = call.operands.flatMap((operand, at) => {
    const kind = /^(date|timestamp|double|int|bigint)\b/.exec(
      form?.takes[at]?.wanted.replace(/^numeric/, "double") ?? "",
    )?.[1];
    return kind && !isConstant(operand) && typeOf(operand).kind === "string" ? { operand: at, type: ofKind(kind) } : [];
  });
  const [text] = wanted;
  return text && { kind: "implicit", on: `text that is no ${text.type.kind}`, text };
}

function hazardOf(call: Apply, typeOf: (column: Column) => DataType): Found {
  const [first, second] = call.operands;
  if (!first || call.custom) return undefined;
  if (call.name === "cast") return ofCast(first, typeOf(first), typeOf(call));
  if (PARSERS.includes(call.name)) {
    const untyped = typeOf(first).kind === "unknown";
    const isText = !isConstant(first) && (untyped || typeOf(first).kind === "string");
    return isText ? { kind: "parse", untyped, on: "text that it cannot parse" } : undefined;
  }
  if (call.name === "make_date")
    return isConstant(call) ? undefined : { kind: "parse", on: "a day that does not exist" };
  if (isApply(call, "getItem", "element_at")) return ofIndex(call, typeOf(first));
  const division = isApply(call, "/", "%", "div", "mod", "pmod") && second ? ofDivision(second) : undefined;
  if (division) return division;
  const isDateSum = call.operands.some((each) => isOneOf(typeOf(each).kind, "date", "timestamp"));
  // A list of `isin` is compared as text today, and text with a decimal as a double.
  if (call.name === "isin") return ofMixture(call.operands, typeOf);
  if (COMPARISONS.includes(call.name))
    return ofMixture(call.operands, typeOf, (type) => (type.kind === "decimal" ? DOUBLE : type));
  if (ARITHMETIC.includes(call.name) && !isDateSum) return ofMixture(call.operands, typeOf, () => DOUBLE);
  return ofMixture(outcomesOf(call), typeOf) ?? ofArguments(call, typeOf);
}

/** The names, in lower case, that a condition in the step or before it may have tested for a value that throws. */
function screened(step: Step): Set<string | undefined> {
  const tests = upstream(step).flatMap((each) =>
    each.kind === "filter" && each !== step
      ? each.condition
      : each !== step
        ? []
        : partsOf(...columnsIn(each)).flatMap((part) =>
            isApply(part, "when") ? part.operands.slice(-2, -1) : isApply(part, "if") ? part.operands.slice(0, 1) : [],
          ),
  );
  const isZeroTest = (part: Column): boolean =>
    isApply(part, "=", "!=", ">", ">=", "<=") &&
    part.operands.some((each) => each.kind === "constant" && typeof each.value === "number");
  const screens = partsOf(...tests).filter(
    (part) => isZeroTest(part) || isApply(part, "rlike", "regexp_like", "regexp", "size"),
  );
  return new Set(partsOf(...screens).flatMap((part) => (part.kind === "reference" ? nameOf(part)?.toLowerCase() : [])));
}

/** By their expression. */
export const hazardsIn = perPlan((plan) => {
  const hazards = new Map<Column, Hazard>();
  for (const step of isAnsi(plan) || turnsAnsi(plan) ? plan.all : []) {
    const parts = partsOf(...columnsIn(step)).filter((part) => part.kind === "apply");
    // A chain of `when` is one choice.
    const inner = new Set<Column>(
      parts.flatMap((part) =>
        isApply(part, "otherwise", "when") && isApply(part.operands[0], "when") ? part.operands[0] : [],
      ),
    );
    const conditions = new Set(
      partsOf(...parts.flatMap((part) => (isApply(part, "when") ? part.operands.slice(-2, -1) : []))),
    );
    let safe: Set<string | undefined> | undefined;
    for (const call of parts) {
      const found =
        inner.has(call) || hazards.has(call) ? undefined : hazardOf(call, (column) => typeOn(rowsOf(step), column));
      if (!found) continue;
      const risky = partsOf(...(found.kind === "division" ? call.operands.slice(1) : call.operands.slice(0, 1)));
      const isScreened = (part: Column): boolean =>
        part.kind === "reference" && (safe ??= screened(step)).has(nameOf(part)?.toLowerCase());
      if (found.always || conditions.has(call) || !risky.some(isScreened)) hazards.set(call, { step, call, ...found });
    }
  }
  return hazards;
});

/** The hazard whose result a column is, there or in an earlier step. */
function hazardBehind(step: Step, given: Column): Hazard | undefined {
  const column = bare(given);
  if (column.kind !== "reference") return hazardsIn(step.plan).get(column);
  const definition = definitionOf(column.frame ?? inputOf(step), nameOf(column) ?? "");
  return definition && definition.step !== step ? hazardBehind(definition.step, definition.column) : undefined;
}

/** The hazards whose null the code provides for, each with the step that does. */
export const nullsExpectedIn = perPlan((plan) => {
  const expected = new Map<Hazard, Step>();
  for (const step of hazardsIn(plan).size > 0 ? plan.all : []) {
    const behind = (columns: readonly Column[]): Hazard[] =>
      columns.flatMap((column) => hazardBehind(step, column) ?? []);
    // A default may be meant for values that were null before, so it counts only where the value is known to be text.
    const defaulted = (columns: readonly Column[]): Hazard[] => behind(columns).filter(({ untyped }) => !untyped);
    const found = partsOf(...columnsIn(step)).flatMap((part) => {
      if (isApply(part, "isNull", "isNotNull", "isnull", "isnotnull")) return behind(part.operands);
      if (!isApply(part, "coalesce", "nvl", "ifnull")) return [];
      const attempts = behind(part.operands);
      return attempts.length > 1 ? attempts.slice(0, -1) : defaulted(part.operands.slice(0, -1));
    });
    const filled = step.kind === "pass" && isOneOf(step.role, "fill", "subset") ? defaulted(step.keys ?? []) : [];
    for (const hazard of [...found, ...filled])
      if (!hazard.always && !isOneOf(hazard.kind, "implicit", "narrowing") && !expected.has(hazard))
        expected.set(hazard, step);
  }
  return expected;
});
