import { typeText, type DataType } from "../../columns/types";
import { typeOn } from "../../plan/definitions";
import { isAnsi } from "../../plan/settings";
import { equalities } from "../../plan/shuffles";
import { attributeOf } from "../../plan/sides";
import type { JoinStep } from "../../plan/steps";
import { defineRule } from "../rule";

/** A double tells apart all numbers of this many digits. */
const DOUBLE_DIGITS = 15;

/** The type in which Spark compares the two, if that has fewer digits than `exact`. */
function narrowerCommon(exact: DataType, other: DataType, ansi: boolean | undefined): string | undefined {
  const isWideDecimal = exact.kind === "decimal" && (exact.precision ?? 0) > DOUBLE_DIGITS;
  if (isWideDecimal && other.kind === "string") return "double";
  if ((isWideDecimal || exact.kind === "bigint") && other.kind === "double") return "double";
  const isWhole = exact.kind === "bigint" || exact.kind === "int";
  if (isWhole && other.kind === "float" && ansi !== true) return ansi === false ? "float" : "floating-point number";
  return (isWideDecimal || exact.kind === "bigint") && other.kind === "float" ? "double" : undefined;
}

function keyTypes(join: JoinStep): (readonly [DataType, DataType])[] {
  const [left, right] = join.inputs;
  if (!left || !right) return [];
  if (join.using) return join.using.map((key) => [typeOn(left, key), typeOn(right, key)]);
  return equalities(join.condition).map(
    ([one, other]) =>
      [
        attributeOf(join, one)?.type ?? typeOn(join, one),
        attributeOf(join, other)?.type ?? typeOn(join, other),
      ] as const,
  );
}

export default defineRule({
  name: "lossy-join-key",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "Join keys whose common type cannot tell their values apart, such as a wide decimal against a string.",
    why: "Spark compares a decimal with a string, and any number with a double, as doubles. A double keeps about 15 digits, so long keys that differ only at the end all match each other, and rows multiply.",
    bad: `keys = spark.range(3).selectExpr("CAST(id + 1234567890123456780 AS decimal(20,0)) AS serial")
texts = keys.selectExpr("CAST(serial AS string) AS reported")
result = keys.join(texts, keys.serial == texts.reported)`,
    good: `keys = spark.range(3).selectExpr("CAST(id + 1234567890123456780 AS decimal(20,0)) AS serial")
texts = keys.selectExpr("CAST(serial AS string) AS reported")
result = keys.join(texts, keys.serial == texts.reported.cast("decimal(20,0)"))`,
    ignoreWhen: "No key has more digits than the common type keeps: 15 for a double, and 7 for a float.",
  },
  check(plan, report) {
    for (const join of plan.steps("join")) {
      for (const [one, other] of keyTypes(join)) {
        const common = narrowerCommon(one, other, isAnsi(plan)) ?? narrowerCommon(other, one, isAnsi(plan));
        if (common === undefined) continue;
        report({
          step: join,
          message: `Spark compares a ${typeText(one)} key with a ${typeText(other)} one as a ${common}, so long keys that differ match each other, and rows multiply. Cast both to one exact type.`,
        });
      }
    }
  },
});
