import { py, ruleCases, scala, sql } from "../../harness";

const BOTH = `both = events.join(users, events.id == users.id)\n`;

ruleCases("ambiguous-column", [
  py(`${BOTH}both.select("«id»")`, {
    severity: "error",
    fixed: `both = events.join(users, ["id"])\nboth.select("id")`,
  }),
  py(`x = events.select("a", F.col("b").alias("A")).filter(F.col("«a»") > 1)`),
  py(`a, b = events.select("k", "v").alias("a"), users.select("k", "v").alias("b")\nx = a.join(b, "k").select("«v»")`, {
    fixed: `a, b = events.select("k", "v").alias("a"), users.select("k", "v").alias("b")\nx = a.join(b, "k").select("a.v")`,
  }),
  py(`big = events.filter("n > 1")\nx = events.join(big, events.«n» > big.«m»)`, { message: "Both sides" }),
  scala(`val x = events.join(users, events("id") === users("id")).select($"«id»")`),
  sql(`SELECT «k» FROM (SELECT k FROM a) x JOIN (SELECT k FROM b) y ON x.k = y.k`),
  py(`${BOTH}both.select(events.id)`),
  py(`${BOTH}both.drop(users.id).select("id")`),
  py(`x = events.join(users, "id").select("id")`),
  py(`x = events.join(users, events.id == users.id, "left_semi").select("id")`),
  py(`x = events.select("a", "a").select("a")`),
  py(`x = events.join(events, events.id == events.id)`),
  sql(`SELECT k FROM (SELECT k FROM a) x JOIN (SELECT k FROM b) y USING (k)`),
]);
