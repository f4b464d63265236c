import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("duplicate-column", [
  py(`events.join(users, events.id == users.id).write.«parquet»("p")`, {
    severity: "error",
    fixed: `events.join(users, ["id"]).write.parquet("p")`,
  }),
  py(`events.select("a", F.lit(1).alias("A")).write.«saveAsTable»("t")`),
  scala(`events.select($"a", $"b".as("a")).write.«parquet»("p")`),
  sql(`«CREATE TABLE» t AS SELECT a, b AS a FROM s`),
  py(`events.join(users, "id").write.parquet("p")`),
  py(`events.join(users, events.id == users.id).drop(users.id).write.parquet("p")`),
  py(`events.select("a", "a").write.insertInto("t")`),
  py(`events.select("a", "a").show()`),
]);
