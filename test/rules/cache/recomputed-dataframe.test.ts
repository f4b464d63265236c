import { py, ruleCases } from "../../harness";

ruleCases("recomputed-dataframe", [
  py(
    `j = events.«join»(users, "id")
j.count()
j.write.parquet("p")`,
    {
      fixed: `j = events.join(users, "id").cache()
j.count()
j.write.parquet("p")
j.unpersist()`,
    },
  ),
  py(`events.«join»(users, "id").createOrReplaceTempView("v")
spark.sql("select * from v").count()
spark.table("v").count()`),
  py(`j = events.join(users, "id")
if a:
    j.count()
else:
    j.show()`),
  py(`def f(a):
    j = events.join(users, "id")
    if a:
        return j.count()
    return j.first()`),
  py(`j = events.filter("a > 1")
j.count()
j.show()`),
]);
