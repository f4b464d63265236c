import { expect, test } from "vitest";
import { checkProject, py, ruleCases, scala, sql } from "../../harness";

const merge = (on, more = "", name = "MERGE INTO") =>
  `${name} sales t USING events s ON ${on} WHEN MATCHED THEN UPDATE SET * ${more}`;
const FLAGGED = merge("t.id = s.id", "", "«MERGE INTO»");

ruleCases(
  "merge-without-partition-filter",
  [
    sql(FLAGGED, { severity: "warning", message: "`day`" }),
    sql(FLAGGED, { severity: "info", tables: { sales: { partitionBy: ["day"], bytes: 2 ** 29 } } }),
    sql(merge("t.id = s.id"), { tables: { sales: { partitionBy: ["day"], bytes: 1000 } } }),
    sql(`CREATE TABLE sales (id INT, day DATE) USING delta PARTITIONED BY (day);\n${FLAGGED}`, {
      severity: "warning",
      tables: { sales: { bytes: 2 ** 41 } },
    }),
    sql(`CREATE TABLE sales (id INT, day DATE) USING delta PARTITIONED BY (day);\n${FLAGGED}`, {
      severity: "info",
      tables: {},
    }),
    scala(
      `import io.delta.tables._\nDeltaTable.forName(spark, "sales").as("t").«merge»(events.as("s"), "t.id = s.id").whenMatched.updateAll.execute`,
    ),

    sql(merge("t.id = s.id AND t.day >= '2024-01-01'")),
    sql(merge("t.id = s.id AND t.DAY = s.DAY")),
    sql(merge("t.id = s.id", "WHEN NOT MATCHED BY SOURCE THEN DELETE")),
    sql(merge("t.id = s.id"), { tables: {} }),
    py(`spark.sql(f"${merge("t.id = s.id AND {more}")}")`),
    py(`spark.sql(f"${merge("t.id = s.id {more}")}")`),
    py(`events.mergeInto("sales", condition).whenMatched().updateAll().merge()`),
  ],
  { tables: { sales: { partitionBy: ["day"] } } },
);

test("another file may make the table", async () => {
  const files = {
    "make.py": `spark.table("e").write.format("delta").partitionBy("day").saveAsTable("sales")`,
    "load.sql": merge("t.id = s.id"),
  };
  const { findings } = await checkProject(files, { rule: "merge-without-partition-filter" });
  expect(findings.map(({ file }) => file)).toEqual(["load.sql"]);
});
