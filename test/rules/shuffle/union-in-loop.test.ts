import { py, ruleCases } from "../../harness";

ruleCases("union-in-loop", [
  py(`out = None
for p in paths:
    d = spark.read.parquet(p)
    out = d if out is None else out.«union»(d)`),
  py(`for t in ["a", "b"]:
    events = events.union(spark.table(t))`),
  py(`for t in ts:
    events = events.union(spark.table(t)).localCheckpoint()`),
]);
