import { py, ruleCases } from "../../harness";

ruleCases("cache-used-once", [
  py(`m = events\nwhile go():\n    m.show()\n    m = users.groupBy("b").count().cache()\n    m.count()`),
  py(
    `events.«cache»()
events.count()
events.unpersist()`,
    { safety: "unsafe", fixed: `events.count()` },
  ),
  py(`events.cache()
events.count()
events.show()`),
  py(`events.cache()
for c in cs:
    events.select(c).show()`),
  py(`events.cache()
events.join(events.groupBy("a").count(), "a").show()`),
  py(`other(events.cache())`),
]);
