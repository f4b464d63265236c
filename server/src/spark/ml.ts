/** Spark ML: `fit` reads its input, as often as it likes, and `transform` adds columns. */
import { UNREADABLE, type Column } from "../columns/column";
import { outputOf } from "../columns/output";
import { opened, type Schema } from "../columns/schema";
import { arrayOf, DOUBLE, STRING, UNKNOWN, type DataType } from "../columns/types";
import { positional, unknown, type Invocation, type Value } from "../interpreter/values";
import type { Step } from "../plan/steps";
import { addAction } from "./actions";
import type { Driver } from "./driver";
import { certainColumnsOf, itemsOf, named } from "./operands";
import { addStep, contextOf, lend } from "./steps";
import { frame, type Stage } from "./values";

const VECTOR: DataType = { kind: "other", name: "vector" };

/** The stages that add their output columns and nothing else, by what they give. */
const OUTPUTS: readonly (readonly [RegExp, DataType])[] = [
  [
    /^(Vector(Assembler|Indexer|Slicer)|\w+Scaler|OneHotEncoder|HashingTF|IDF|CountVectorizer|Word2Vec|PCA|Normalizer)$/,
    VECTOR,
  ],
  [/^(StringIndexer|Bucketizer|QuantileDiscretizer)$/, DOUBLE],
  [/^((Regex)?Tokenizer|StopWordsRemover|NGram)$/, arrayOf(STRING)],
  [/^IndexToString$/, STRING],
  [/^(Imputer|Binarizer)$/, UNKNOWN],
];

function setParameters(stage: Stage, call: Invocation): void {
  for (const { name, value, spread } of call.args) {
    if (name !== undefined) stage.parameters.set(name, value);
    stage.hidden ||= spread !== undefined;
  }
}

export function newStage(call: Invocation): Stage {
  const stage: Stage = { kind: "stage", name: call.name, parameters: new Map(), hidden: false };
  setParameters(stage, call);
  return stage;
}

function transformed(m: Driver, stage: Value | undefined, input: Schema, step: Step): Schema {
  if (stage?.kind !== "stage" || stage.hidden) return opened(input);
  const { site } = step;
  const given = (...names: string[]): { value: Value; site: typeof site }[] =>
    names.flatMap((name) => stage.parameters.get(name) ?? []).map((value) => ({ value, site }));
  if (stage.name === "Pipeline" && stage.parameters.has("stages"))
    return itemsOf(given("stages")).reduce(
      (schema, each) => transformed(m, each === stage ? undefined : each, schema, step),
      input,
    );
  const type = OUTPUTS.find(([names]) => names.test(stage.name))?.[1];
  const context = contextOf(m, step);
  const before = type
    ? outputOf({ kind: "use", columns: certainColumnsOf(given("inputCol", "inputCols")) }, [input], context)
    : input;
  const outputs = itemsOf(given("outputCol", "outputCols")).map(named);
  if (!type || outputs.length === 0 || outputs.includes(undefined)) return opened(before);
  const columns = outputs.map((output): Column =>
    output ? { kind: "alias", ...output, column: { kind: "type", type } } : UNREADABLE,
  );
  return outputOf({ kind: "assign", columns }, [before], context);
}

export function stageMethod(m: Driver, stage: Stage, call: Invocation): Value {
  const [first, second] = positional(call).map(({ value }) => value);
  if (first?.kind !== "frame") {
    const parameter = /^set([A-Z])(\w*)$/.exec(call.name);
    // One stage can serve several branches, or rounds, each with parameters of its own.
    if (parameter && first)
      stage.parameters.set(
        (parameter[1] ?? "").toLowerCase() + (parameter[2] ?? ""),
        m.at.timing.frame?.kind === "arm" ? unknown() : first,
      );
    else if (call.name === "setParams") setParameters(stage, call);
    else if (call.name === "set") stage.hidden = true;
    if (/^(load|bestModel)$/.test(call.name)) return { ...stage, parameters: new Map(), hidden: true };
    return parameter ? stage : unknown();
  }
  if (call.name === "transform") {
    const step = addStep(m, "map", call, [first.step], {});
    step.schema = transformed(m, second ? undefined : stage, first.step.schema, step);
    return frame(step);
  }
  if (call.name !== "fit" && call.name !== "evaluate") return lend(m, call);
  addAction(m, first.step, call, "reduce");
  return call.name === "fit"
    ? { ...stage, parameters: new Map(stage.parameters), hidden: stage.hidden || second !== undefined }
    : unknown();
}
