import { py, ruleCases, scala } from "../../harness";

ruleCases(
  "python-udf",
  [
    py(`f = F.«udf»(check)\nspark.createDataFrame([(1,), (2,)], ["a"]).filter(f("a")).show()`, {
      severity: "info",
      remains: /Arrow/,
    }),
    py(
      `spark.udf.«register»("f", check)\nspark.createDataFrame([(1,)], ["a"]).createTempView("t")\nspark.sql("SELECT f(a) FROM t").show()`,
      { severity: "info" },
    ),
    py(`up = F.«udf»(lambda s: lib.f(s), "string")`),
    py(
      `@F.«udf»("int")
def f(x):
    return lib.f(x)
events.select(f("a"), f("b"))`,
      {
        remains: /Arrow/,
        fixed: `@F.udf("int", useArrow=True)
def f(x):
    return lib.f(x)
events.select(f("a"), f("b"))`,
      },
    ),
    py(`from pyspark.sql.functions import udf as u
@«u»
def f(x):
    return lib.f(x)`),
    py(`from pyspark.sql.functions import *
g = «udf»(lib.f)`),
    py(`spark.udf.«register»("f", lambda x: lib.f(x))`),
    py(`g = F.«udf»(lambda s: lib.f(s))
spark.udf.register("g", g)`),
    py(`g = F.«udf»(lib.f)`, { sparkVersion: "3.4", fixed: null }),
    py(`g = F.«udf»(lib.f)`, { sparkVersion: "4.3", fixed: null }),
    py(`@F.pandas_udf("int")
def f(x):
    return x + 1`),
    py(`from snowflake.snowpark.functions import udf
g = udf(lambda x: x)`),
    py(`from pyflink.table.udf import udf
@udf(result_type="int")
def f(x):
    return x`),
    py(`def udf(f):
    return f
g = udf(len)`),
    scala(`val f = udf((x: Int) => x + 1)`),
  ],
  { remains: /Arrow/ },
);
