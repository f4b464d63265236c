import { py, ruleCases } from "../../harness";

ruleCases("unsupported-skew-hint", [
  py(`x = events.«hint»("skew", "k")`, { platform: "spark", fixed: `x = events` }),
  py(`x = events.hint("skew", "k")`, { platform: "databricks" }),
  py(`x = events.hint("skew", "k")`),
]);
