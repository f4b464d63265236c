import { typeText } from "../../columns/types";
import { placeOfPart } from "../../plan/mentions";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";
import { groundsFor, mentionsWhere, reportRefusals } from "./refused";

export default defineRule({
  name: "type-mismatch",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary:
      "An argument, operand, condition or cast of a type that Spark refuses; a type that a file's format cannot hold; rows that do not fit their schema.",
    why: "Spark raises when it reaches the line. What it refuses depends on ANSI mode: where that is not known, only what fails in both modes is flagged.",
    bad: `from pyspark.sql import functions as F

tags = spark.table("events").select(F.concat_ws(",", "tags").alias("tags"))
tags.select(F.explode("tags")).show()`,
    good: `from pyspark.sql import functions as F

tags = spark.table("events").select(F.concat_ws(",", "tags").alias("tags"))
tags.select(F.explode(F.split("tags", ","))).show()`,
    ignoreWhen: "The exception is expected.",
  },
  check(plan, report) {
    reportRefusals(plan, "type", report);
    for (const { step, mention } of mentionsWhere(
      plan,
      ({ resolution, optional }) => resolution.kind === "flat" && !optional,
    )) {
      const { resolution, parts, reference } = mention;
      if (resolution.kind !== "flat") continue;
      const { within, part } = resolution;
      const grounds = groundsFor(step, within.attribute.fact, parts[part], reference.timing);
      const message = `${quoted(parts.slice(0, part).join("."))} is of type ${typeText(within.type)}, and so has no field ${quoted(parts[part] ?? "")}.`;
      if (grounds) report({ ...grounds, at: placeOfPart(mention, part), message });
    }
  },
});
