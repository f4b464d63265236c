import { rewriteUdf } from "../../fixes/udf/rewrite";
import { defineRule } from "../rule";

export default defineRule({
  name: "scala-udf",
  category: "serialization",
  level: "info",
  docs: {
    summary: "A Scala UDF that built-in functions could replace.",
    why: "The optimizer cannot see into a UDF: it pushes no filter through it to the source, and converts each value to a Scala object and back. Only UDFs that can be rewritten are flagged.",
    language: "scala",
    bad: `import org.apache.spark.sql.functions._

val isAdult = udf((age: Int) => age >= 18)
spark.table("users").filter(isAdult(col("age"))).write.format("noop").mode("overwrite").save()`,
    good: `import org.apache.spark.sql.functions._

spark.table("users").filter(col("age") >= 18).write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The function is shared with code that does not use Spark.",
    fixes:
      "The function is rewritten with built-in functions: safely where the result is exactly the same, and otherwise with the difference in the title.",
  },
  check(plan, report) {
    for (const udf of plan.steps("udf")) {
      const rewrite = udf.runtime === "jvm" ? rewriteUdf(udf, plan) : undefined;
      if (rewrite)
        report({
          step: udf,
          message: "The optimizer cannot see into this UDF. Built-in functions can do the same.",
          fixes: [rewrite],
        });
    }
  },
});
