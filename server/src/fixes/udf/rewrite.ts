import { partsOf, type Column } from "../../columns/column";
import { isKnown, simpleString, typeText, UNKNOWN } from "../../columns/types";
import { descendantsOf } from "../../frontends/children";
import type { Parameter } from "../../frontends/ir";
import { siteAt } from "../../places/site";
import { perPlan, type Plan } from "../../plan/plan";
import { argumentsOf, versionDoubt } from "../../plan/proofs";
import type { UdfStep } from "../../plan/steps";
import type { Span } from "../../source/document";
import { isOneOf } from "../../source/tags";
import { versionAtLeast } from "../../spark/data/environment";
import { literal, method, provedBy, source, type Code, type Proposal } from "../intent";
import { Attempt, freeName } from "./attempt";
import { asColumn } from "./collections";
import { pythonDefinition, scalaDefinition, type Definition } from "./definition";
import { and, choose, decided, exists } from "./logic";
import { PythonTranslator } from "./python";
import { asDeclared, type Declared } from "./result";
import { ScalaTranslator } from "./scala";
import { describe, DOUBLE, scalaType, sparkType, type Type } from "./types";
import { cast, column, computed, constant, need, NotRewritable, refuse, type Value } from "./value";

export { isPlainUdf } from "./plain";

const TITLE = "Rewrite with built-in functions";
const MOST_PASSES = 5;
/** Beyond this many calls and operators, the UDF is the easier one to read. */
const LARGEST_RESULT = 250;
const ANNOTATIONS: Readonly<Record<string, Type["kind"]>> = {
  str: "string",
  int: "integer",
  float: "double",
  bool: "boolean",
  list: "array",
  List: "array",
};

/** A fix that turns a UDF into a function of columns: safe if it is exact, and else with its differences in the title. */
export function rewriteUdf(udf: UdfStep, plan: Plan): Proposal | undefined {
  if (!udf.body || udf.runtime === "pandas" || udf.form === "register" || udf.usedAsObject) return undefined;
  // The functions over arrays, and raise_error, reached Python in 3.1.
  if (versionAtLeast(plan.environment.sparkVersion, "3.1") === false) return undefined;
  try {
    return new Rewrite(udf, udf.body, plan).proposal();
  } catch (error) {
    if (error instanceof NotRewritable || error instanceof RangeError) return undefined;
    throw error;
  }
}

interface Input {
  readonly parameter: Parameter;
  /** Its name in the new function. */
  readonly name: string;
  readonly type: Type;
  /** The type that every call is known to pass. */
  readonly passed?: string;
}

class Rewrite {
  private readonly language: "python" | "scala";
  private readonly definition: Definition;
  private readonly inputs: Input[];
  private readonly taken: Set<string>;
  private readonly captured = new Map<string, Type>();

  constructor(
    private readonly udf: UdfStep,
    private readonly body: NonNullable<UdfStep["body"]>,
    private readonly plan: Plan,
  ) {
    this.language = udf.runtime === "jvm" ? "scala" : "python";
    if (udf.site.origin.language !== this.language || body.site.origin.language !== this.language) refuse();
    this.definition = this.language === "python" ? pythonDefinition(udf, body.node) : scalaDefinition(udf);
    const parameters = body.node.parameterLists.flat();
    const free = descendantsOf(body.node).flatMap((node) =>
      node.kind === "name" && body.meaningOf(node.name).kind === "constant" ? node.name : [],
    );
    this.taken = new Set(free.filter((name) => !parameters.some((parameter) => parameter.name === name)));
    this.inputs = parameters.map((parameter, index) => this.input(parameter, index));
  }

  private input(parameter: Parameter, index: number): Input {
    const { calls, escapes } = this.udf;
    if (parameter.default || parameter.name === "self") refuse();
    const name = freeName(/^[a-z]\w*$/i.test(parameter.name) ? parameter.name : "value", this.taken);
    this.taken.add(name);
    const [first, ...others] = calls.map(({ types }) => types[index] ?? UNKNOWN);
    const isAgreed = first && !escapes && others.every((other) => typeText(other) === typeText(first));
    const passed = isAgreed ? simpleString(first) : undefined;
    if (this.language === "scala" && parameter.type)
      return { parameter, name, passed, type: scalaType(parameter.type) };
    const type = sparkType(passed === undefined ? undefined : first);
    const annotated = ANNOTATIONS[/^(?:Optional\[)?(\w+)/.exec(parameter.type ?? "")?.[1] ?? ""];
    if (passed === undefined && annotated) new Attempt("python", new Set()).settle(type, annotated);
    return { parameter, name, passed, type };
  }

  proposal(): Proposal {
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const attempt = new Attempt(this.language, new Set(this.taken));
      const known = this.knowledge();
      const code = this.language === "python" ? this.python(attempt) : this.scala(attempt);
      if (this.knowledge() !== known) continue;
      if (attempt.guessed || sizeOf(code, LARGEST_RESULT) > LARGEST_RESULT) break;
      const change = this.definition.change(
        this.inputs.map((input) => input.name),
        code,
      );
      const differences = [...this.assumptions(), ...attempt.differences];
      if (udfsNamingColumns(this.plan).has(this.udf)) differences.push("a result with no alias gets another name");
      const { udf } = this;
      const doubts = [
        differences.join("; "),
        udf.escapes && "code that is not in sight may use it as a UDF",
        argumentsOf(udf),
        versionDoubt(this.plan, "3.1"),
      ];
      return { ...provedBy(doubts, TITLE, change), ifNotImported: true };
    }
    return refuse();
  }

  /** All that is known of the inputs' types, in a form that can be compared. */
  private knowledge(): string {
    const types = [this.inputs.map((input) => input.type), this.captured];
    return JSON.stringify(types, (_, value: unknown) =>
      value instanceof Map ? [...(value as Map<string, Type>)] : value,
    );
  }

  private run(attempt: Attempt, operands: readonly Value[]): Value {
    const { udf, body } = this;
    const { start, end } = udf.site.node;
    const inside = body.site.origin === udf.site.origin && body.node.start >= start && body.node.end <= end;
    const inPlace = udf.form === "decorator" || inside;
    const scope = { variables: new Map(), present: new Set<Value>(), meaningOf: body.meaningOf, inPlace };
    const translator =
      this.language === "python"
        ? new PythonTranslator(attempt, this.captured)
        : new ScalaTranslator(attempt, this.captured, (span) => this.textOf(span, body.site));
    return translator.apply(body.node, operands, scope);
  }

  private textOf(span: Span, { origin } = this.udf.site): string {
    const { document, start, end } = origin.locate(span);
    return document.text.slice(start, end);
  }

  private python(attempt: Attempt): Code {
    const operands = this.inputs.map(({ name, type }) => {
      const value = computed(this.definition.parameter(name), type, true);
      // Python computes with doubles only.
      return type.stored === "float" ? cast(value, DOUBLE) : value;
    });
    return asDeclared(attempt, this.run(attempt, operands), this.declared());
  }

  private declared(): Declared {
    const { returnType, call, form, site } = this.udf;
    if (isKnown(returnType)) return { name: typeText(returnType) };
    const given = need(call).arguments;
    const { value } = need(given.find(({ name }) => name === "returnType") ?? given[form === "decorator" ? 0 : 1]);
    return { code: source(siteAt(site, value)), text: this.textOf(value) };
  }

  private scala(attempt: Attempt): Code {
    let complete = decided(true);
    const operands = this.inputs.map(({ name, type, passed }) => {
      const given = computed(this.definition.parameter(name), type, true);
      // Spark converts an argument to the parameter's type, and gives null without a call for a null primitive.
      const converts = type.stored !== undefined && passed !== type.stored;
      const value = converts ? { ...given, code: method(given.code, "cast", literal(need(type.stored))) } : given;
      if (!isOneOf(type.kind, "integer", "double", "boolean")) return value;
      complete = and(complete, exists(attempt, value));
      return { ...value, nullable: false };
    });
    const result = this.run(attempt, operands);
    // A tuple or a set would not be an array.
    if (result.items) refuse();
    const guarded = choose(attempt, complete, asColumn(attempt, result), constant(null));
    const wanted =
      this.body.node.returnType === undefined ? sparkType(this.udf.returnType) : scalaType(this.body.node.returnType);
    if (wanted.kind === "other" || guarded.type.kind === "null") refuse();
    return column(wanted.stored === undefined ? guarded : cast(guarded, wanted));
  }

  private assumptions(): string[] {
    const unsure = this.inputs.filter(({ parameter, passed, type }) =>
      this.language === "scala" && parameter.type
        ? passed === undefined && type.stored === undefined
        : passed === undefined,
    );
    const named = (input: Input): string =>
      input.parameter.name.startsWith("_") ? "the argument" : input.parameter.name;
    const claims = [...unsure.map((input) => [named(input), input.type] as const), ...this.captured].map(
      ([name, type]) => `${name} is ${describe(type)}`,
    );
    if ([...this.captured.values()].some(({ kind }) => isOneOf(kind, "array", "map", "struct"))) refuse();
    return claims.length > 0 ? [`assumes that ${claims.join(" and ")}`] : [];
  }
}

/** Without an alias, a column is named after its expression, which the rewrite changes. */
const udfsNamingColumns = perPlan((plan) => {
  const outputs: Column[] = [
    ...plan.steps("project").flatMap((step) => step.columns),
    ...plan.steps("aggregate").flatMap((step) => [...step.keys, ...step.aggregates]),
  ];
  const parts = outputs.flatMap((output) => (output.kind === "alias" ? [] : partsOf(output)));
  return new Set(parts.flatMap((part) => (part.kind === "udf" ? part.udf : [])));
});

/** The number of nodes in the printed code, counted no further than just past `limit`. */
function sizeOf(code: Code, limit: number): number {
  const queue = [code];
  for (const next of queue) {
    if (queue.length > limit) break;
    if (next.kind === "method") queue.push(next.on);
    if (next.kind === "template") queue.push(...next.parts.filter((part) => typeof part !== "string"));
    else if ("operands" in next) queue.push(...(next.operands ?? []));
  }
  return queue.length;
}
