import { isIntegral, isNested, isNumeric, typeText, type DataType } from "../../columns/types";
import { literal, unsafe } from "../../fixes/intent";
import { isEverSet } from "../../plan/settings";
import type { PythonResult } from "../../plan/steps";
import { versionAtLeast } from "../../spark/data/environment";
import { defineRule } from "../rule";

const NOUNS = {
  int: "an int",
  float: "a float",
  fraction: "a fraction",
  str: "a string",
  bool: "a boolean",
  list: "a list",
};
const TYPES: Partial<Record<PythonResult, string>> = {
  int: "bigint",
  float: "double",
  fraction: "double",
  str: "string",
  bool: "boolean",
};

/** Spark makes a string of anything, and converts nothing else. */
function fits(result: keyof typeof NOUNS, type: DataType): boolean {
  if (!isNumeric(type) && !isNested(type) && type.kind !== "boolean")
    return result !== "str" || (type.kind !== "date" && type.kind !== "timestamp");
  switch (result) {
    case "int":
      return isIntegral(type);
    case "float":
    case "fraction":
      return type.kind === "double" || type.kind === "float" || (type.kind === "decimal" && result === "fraction");
    case "bool":
      return type.kind === "boolean";
    case "list":
      return type.kind === "array" || type.kind === "struct";
    case "str":
      return false;
  }
}

export default defineRule({
  name: "udf-return-type",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "A Python UDF whose result cannot be of its declared type.",
    why: "Without Arrow, Spark converts nothing: an `int` under `double`, or a `float` under `int`, becomes null, with no error. A number of numpy's fails the task. A UDF that uses Arrow, as all do by default from Spark 4.2, converts some of these and is not flagged.",
    assumes: { sparkVersion: "3.5" },
    bad: `from pyspark.sql import functions as F

letters = F.udf(lambda text: len(text), "double")
result = spark.table("countries").select(letters("country_name").alias("n"))`,
    good: `from pyspark.sql import functions as F

letters = F.udf(lambda text: len(text), "bigint")
result = spark.table("countries").select(letters("country_name").alias("n"))`,
    ignoreWhen: "The nulls are meant.",
    fixes: "The type of what it returns (unsafe: the column's type changes).",
  },
  check(plan, report) {
    const usesArrow =
      versionAtLeast(plan.environment.sparkVersion, "4.2") === true ||
      isEverSet(plan, "spark.sql.execution.pythonUDF.arrow.enabled", /true/i);
    for (const udf of plan.steps("udf")) {
      const { returnType, typeSite, arrow = usesArrow } = udf;
      const results = arrow === false ? (udf.results?.() ?? []) : [];
      const wrong = results.find((result) => result === "numpy" || (result !== "unknown" && !fits(result, returnType)));
      if (!wrong || wrong === "unknown") continue;
      const right = results.length === 1 ? TYPES[wrong] : undefined;
      report({
        step: udf,
        message:
          wrong === "numpy"
            ? "This function returns a value of numpy's, which Spark cannot take back, so the task fails. Convert it, as with float() or tolist()."
            : `This function returns ${NOUNS[wrong]}, and its declared type is ${typeText(returnType)}, so Spark gives null for it. Convert the value, or declare its type.`,
        fixes: [
          right !== undefined &&
            typeSite &&
            unsafe(`Declare it as ${right} (the column's type changes)`, {
              kind: "replace",
              site: typeSite,
              code: literal(right),
            }),
        ],
      });
    }
  },
});
