import { py, ruleCases } from "../../harness";

ruleCases("low-cardinality-repartition", [
  py(`x = events.«repartition»("event_date")`),
  py(`events.repartition("ds").write.partitionBy("ds").parquet("p")`),
  py(`x = events.repartition("ds", "user_id")`),
]);
