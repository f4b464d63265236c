import { py, ruleCases } from "../../harness";

const E = `e = events.withColumn("amount_cents", F.lit(1)).withColumn("score1", F.lit(1))\n`;

ruleCases("misspelt-column", [
  py(`${E}x = e.select("«amuont_cents»")`, { severity: "warning", fixed: `${E}x = e.select("amount_cents")` }),
  py(`x = events.filter("«posision» > 0").select("position").orderBy("position")`),
  py(`x = events.alias("e").join(users.alias("u"), F.col("«ev».id") == F.col("u.id"))`, { message: "`e` and `u`" }),
  py(`x = events.filter("ev IS NOT NULL").alias("e").join(users.alias("u"), F.col("ev.id") == F.col("u.id"))`),
  py(`x = events.join(users, F.col("ev.id") == users.id)`),
  py(`${E}x = e.select("score2", "amount_cent")`),
  py(`${E}x = e.select("amuont_cents")\ny = e.filter("amuont_cents > 1")`),
  py(`${E}x = e.select("amuont_cents", "amount_cents")`),
]);
