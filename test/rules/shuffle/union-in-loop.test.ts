import { py, ruleCases } from "../../harness";

ruleCases("union-in-loop", [
  py(`out = None
for p in paths:
    d = spark.read.parquet(p)
    out = d if out is None else out.union(d)`),
  py(`for n in range(365):\n    events = events.«union»(spark.read.parquet(f"days/{n}"))`),
  py(`for item in items:\n    events = events.«union»(spark.createDataFrame([item]))`),
  py(`for kind in kinds:\n    events = events.«union»(users.filter(F.col("kind") == kind))`),
  py(
    `from functools import reduce\nparts = [events]\nif more:\n    parts.append(users)\nreduce(lambda a, b: a.union(b), parts)`,
  ),
  py(`for t in ["a", "b"]:
    events = events.union(spark.table(t))`),
  py(`for t in ts:
    events = events.union(spark.table(t)).localCheckpoint()`),
]);
