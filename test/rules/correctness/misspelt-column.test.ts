import { py, ruleCases } from "../../harness";

const E = `e = events.withColumn("amount_cents", F.lit(1)).withColumn("score1", F.lit(1))\n`;

ruleCases("misspelt-column", [
  py(`${E}x = e.select("«amuont_cents»")`, { severity: "warning", fixed: `${E}x = e.select("amount_cents")` }),
  py(`${E}x = e.select("score2", "amount_cent")`),
  py(`${E}x = e.select("amuont_cents")\ny = e.filter("amuont_cents > 1")`),
  py(`${E}x = e.select("amuont_cents", "amount_cents")`),
]);
