import { py, ruleCases } from "../../harness";

ruleCases("column-as-boolean", [
  py(`d = events[0]\nfor c in names:\n    if not d.schema[c].dataType == kind:\n        continue\n    d = d.drop(c)`),
  py(`x = events.filter(events.a > 1 «and» events.b < 2 or events.c.isNull())`, {
    fixed: `x = events.filter(((events.a > 1) & (events.b < 2)) | events.c.isNull())`,
  }),
  py(`x = events.filter(«not events.a.isNull()»)`, { fixed: `x = events.filter(~events.a.isNull())` }),
  py(`x = events.filter(events.a > 1 & events.b «<» 5)`, {
    fixed: `x = events.filter((events.a > 1) & (events.b < 5))`,
  }),
  py(`x = events.filter(1 < events.a «<» 5)`, { fixed: `x = events.filter((1 < events.a) & (events.a < 5))` }),
  py(
    `if F.col("a") «>» 1:
    pass`,
    { fixed: null },
  ),
  py(`x = events.filter((events.a > 1) & (events.b < 5))`),
  py(`if events.is_cached and events.columns:
    pass`),
  py(`x = flag and F.col("a")`),
  py(`def f(df):
    if isinstance(df, DataFrame):
        return df
    if df["a"] > 1:
        pass
f(events)`),
  py(`if not events[events.a > 1].empty:
    pass`),
  py(`from pyspark.sql.functions import *
if sum(x for x in xs) > 0:
    pass`),
  py(`def f(data: DataFrame):\n    if not data[0].schema["a"].dataType == kind:\n        pass`),
]);
