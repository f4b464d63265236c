import { py, ruleCases } from "../../harness";

ruleCases("pandas-without-arrow", [
  py(`events.«toPandas»()`, { sparkVersion: "3.5" }),
  py(`events.toPandas()`, { sparkVersion: "4.3" }),
  py(`events.toPandas()`),
  py(`events.limit(10).toPandas()`, { sparkVersion: "3.5" }),
  py(`events.toPandas()`, { sparkVersion: "3.5", platform: "databricks" }),
]);
