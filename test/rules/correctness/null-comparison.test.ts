import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("null-comparison", [
  py(`x = events.filter(events.a «==» None)`, { fixed: `x = events.filter(events.a.isNull())` }),
  py(`x = events.filter(F.col("a") + 1 «!=» F.lit(None))`, {
    fixed: `x = events.filter((F.col("a") + 1).isNotNull())`,
  }),
  py(`x = events.filter("a «=» NULL")`, { fixed: `x = events.filter("a IS NULL")` }),
  scala(`val x = events.filter($"a" «=!=» null)`, { fixed: `val x = events.filter($"a".isNotNull)` }),
  py(`x = events.filter(events.a.eqNullSafe(None))`),
  py(`x = row.a == None`),
  py(`c = F.col("a")
x = c is None`),
  scala(`val c = col("a")
val x = c == null`),
  sql(`SELECT NULL = NULL`),
]);
