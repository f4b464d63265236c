import { hasStoredRows } from "../../size/estimate";
import { defineRule } from "../rule";

export default defineRule({
  name: "jdbc-single-partition",
  category: "storage",
  level: "info",
  docs: {
    summary: "A JDBC table read with no partition column or predicates.",
    why: "Spark fetches the whole table through one connection, in one task.",
    bad: `spark.read.jdbc("jdbc:derby:memory:shop", "orders").write.format("noop").mode("overwrite").save()`,
    good: `orders = spark.read.jdbc("jdbc:derby:memory:shop", "orders", column="id", lowerBound=0, upperBound=100, numPartitions=4)
orders.write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The table is small, or the database cannot take parallel reads.",
  },
  check(plan, report) {
    for (const read of plan.steps("read")) {
      const isSplit = ["partitioncolumn", "column", "columnname", "predicates"].some((key) => read.options.has(key));
      if (read.from !== "jdbc" || !hasStoredRows(read) || isSplit || read.hiddenOptions) continue;
      report({
        step: read,
        ifLarge: [read],
        message:
          "This table is fetched through one connection, in one task. Give a partition column with bounds, or predicates.",
      });
    }
  },
});
