import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("union-mismatch", [
  py(`x = events.select("a", "b").«union»(users.select("a"))`, {
    severity: "error",
    message: "only the left side has `b`",
  }),
  py(`x = events.select("a", "b").«unionByName»(users.select("a"))`, {
    fixed: `x = events.select("a", "b").unionByName(users.select("a"), allowMissingColumns=True)`,
  }),
  py(`x = events.select(F.array("a").alias("a")).«union»(users.select(F.lit(1)))`, { message: "no common type" }),
  py(`x = events.select("a", "b").«toDF»("c")`),
  scala(`val x = events.select("a").«intersect»(users.select("a", "b"))`),
  sql(`SELECT a FROM s «UNION ALL» SELECT a, b FROM t`),
  sql(`«INSERT INTO» t (a, b) SELECT a FROM s`),
  py(`x = events.select("a", "b").union(users)`),
  py(`x = events.select("a", *more).union(users.select("a"))`),
  py(`x = events.select(F.lit(1)).union(users.select(F.lit(1.5)))`),
]);
