import { defineRule } from "../rule";
import { reportRefusals } from "./refused";

export default defineRule({
  name: "invalid-window",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary:
      "A ranking or offset function with no window or no order; a window in a filter; a frame that does not fit its function or its order.",
    why: "Spark raises when it reaches the line. This needs no schema.",
    bad: `from pyspark.sql import Window, functions as F

numbered = spark.table("events").withColumn("n", F.row_number().over(Window.partitionBy("user_id")))
numbered.show()`,
    good: `from pyspark.sql import Window, functions as F

numbered = spark.table("events").withColumn("n", F.row_number().over(Window.partitionBy("user_id").orderBy("ts")))
numbered.show()`,
    ignoreWhen: "The exception is expected.",
  },
  check: (plan, report) => reportRefusals(plan, "window", report),
});
