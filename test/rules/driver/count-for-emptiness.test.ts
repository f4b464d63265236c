import { py, ruleCases, scala } from "../../harness";

ruleCases("count-for-emptiness", [
  py(`events.cache()\nx = events.filter("a > 1").«count»() > 0`, { severity: "info" }),
  py(`x = events.groupBy("a").count().filter("count > 1").count() > 0`),
  py(
    `if events.«count»() > 0:
    pass`,
    {
      safety: "safe",
      fixed: `if not events.isEmpty():
    pass`,
    },
  ),
  py(`empty = 0 == events.«count»()`, { fixed: `empty = events.isEmpty()` }),
  py(
    `if not events.«count»():
    pass`,
    {
      fixed: `if events.isEmpty():
    pass`,
    },
  ),
  py(
    `n = events.«count»()
if n == 0:
    pass`,
    { fixed: null },
  ),
  py(`x = events.«count»() < 1`, { sparkVersion: "3.2", fixed: null }),
  scala(`if (events.«count» != 0) println(1)`, { fixed: `if (!events.isEmpty) println(1)` }),
  py(`n = events.count()
if n > 0:
    print(n)`),
  py(`if events.count() > 0:
    print(events.count())`),
  py(`events.cache()
x = events.count() > 0`),
  py(`x = events.count() > 10`),
  py(`x = names.count("a") > 0`),
  py(`x = events.count() or 1`),
  py(`n = events.count()
if n < 1:
    n = 1
x = total / n`),
  py(`checks = {"positive": events.filter("a < 0").«count»() == 0}`, { severity: "info" }),
]);
