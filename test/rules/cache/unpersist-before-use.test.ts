import { py, ruleCases } from "../../harness";

ruleCases("unpersist-before-use", [
  py(`def f():
    a = spark.table("t").cache()
    b = a.select("x")
    a.«unpersist»()
    return b`),
  py(`events.cache()
events.count()
events.unpersist()
events.show()`),
  py(`events.unpersist()
events.cache()
events.show()`),
  py(`events.cache()
save(events)
events.unpersist()
events.show()`),
]);
