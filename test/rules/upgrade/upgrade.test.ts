import { py, ruleCases, scala, sql } from "../../harness";

const MOVE = { sparkVersion: "3.5", upgradeTo: ["4.0"] };
const CONNECT = { upgradeTo: ["connect"] };
const TYPED = `t = spark.read.schema("s string, n int, z int, big bigint, tags array<string>").json("p")\n`;

ruleCases(
  "breaks-on-upgrade",
  [
    py(`${TYPED}x = t.where(F.col("n") «!=» "")`, { severity: "warning" }),
    py(`${TYPED}x = t.select(F.«coalesce»("n", F.lit("n/a")))`),
    py(`${TYPED}x = t.where(F.size("tags") «<» 0)`),
    py(`x = events.select(F.current_date().«cast»("int"))`, { message: "ANSI mode refuses" }),
    py(`x = events.«to_koalas»()`, { fixed: `x = events.pandas_api()` }),
    py(`x = events.pandas_api().«iteritems»()`, { fixed: `x = events.pandas_api().items()` }),
    py(`from pyspark.sql.functions import *\nx = «StringType»()`),
    py(`spark.conf.set("spark.sql.parquet.compression.codec", «"lz4raw"»)`, {
      fixed: `spark.conf.set("spark.sql.parquet.compression.codec", "lz4_raw")`,
    }),
    py(`spark.conf.set(«"spark.sql.legacy.avro.datetimeRebaseModeInRead"», "LEGACY")`, {
      fixed: `spark.conf.set("spark.sql.avro.datetimeRebaseModeInRead", "LEGACY")`,
    }),
    scala(`val x = events.select(«encode»(col("a"), "GBK"))`),
    sql(`SELECT * FROM t WHERE a «!» IN (1)`, { fixed: `SELECT * FROM t WHERE a NOT IN (1)` }),
    sql(`SELECT «array_insert»(a, -1, 0) FROM t`, { sparkVersion: "3.4", upgradeTo: ["3.5"] }),
    sql(`SELECT array_insert(a, -1, 0) FROM t WHERE !(a = 1) AND a != 2`),
    py(`${TYPED}x = t.where((F.col("n") != "3") & (F.size("tags") > 0))`),
    py(`spark.conf.set("spark.sql.ansi.enabled", "false")\n${TYPED}x = t.where(F.col("n") != "")`),
    py(`from pyspark.sql.types import *\nfrom pyspark.sql.functions import *\nx = StringType()`),
    py(`x = events.to_koalas()`, { upgradeTo: undefined }),
    py(`try:\n    spark.«table»("t")\nexcept Exception:\n    pass`, CONNECT),
    py(`try:\n    spark.table("t").schema\nexcept Exception:\n    pass`, CONNECT),
    py(
      `events.createOrReplaceTempView("v")\nx = spark.table("v")\nusers.«createOrReplaceTempView»("v")\nx.show()`,
      CONNECT,
    ),
    py(`events.createOrReplaceTempView("v")\nspark.table("v").show()\nusers.createOrReplaceTempView("v")`, CONNECT),
  ],
  MOVE,
);

ruleCases(
  "may-throw-under-ansi",
  [
    py(`x = events.select(F.col("a").«cast»("int"))`, {
      severity: "info",
      fixed: `x = events.select(F.expr("try_cast(a AS int)"))`,
    }),
    py(`def f(name):\n    return F.col(name).«cast»("int")\nx = events.select(f("a"))`, { fixed: null }),
    py(`x = events.select(1 «/» F.col("b"))`, { fixed: `x = events.select(F.try_divide(F.lit(1), F.col("b")))` }),
    py(`x = events.select(«F.split("a", "@")[1]»)`, { fixed: `x = events.select(F.get(F.split("a", "@"), F.lit(1)))` }),
    py(`x = events.select(F.«to_date»("a", "yyyy"))`, {
      fixed: `x = events.select(F.try_to_timestamp(F.col("a"), F.lit("yyyy")).cast("date"))`,
    }),
    scala(`val x = events.select($"a" «/» $"b")`, { fixed: `val x = events.select(try_divide($"a", $"b"))` }),
    sql(`SELECT (a + 1) «/» b FROM t`, { fixed: `SELECT try_divide((a + 1), b) FROM t` }),
    sql(`SELECT «CAST»(a AS INT) FROM t`, { fixed: `SELECT TRY_CAST(a AS INT) FROM t` }),
    py(`${TYPED}x = t.where(F.col("s") «>» 5)`, { fixed: `${TYPED}x = t.where(F.expr("try_cast(s AS int)") > 5)` }),
    py(`${TYPED}x = t.selectExpr("«year»(s)")`, { fixed: `${TYPED}x = t.selectExpr("year(try_cast(s AS date))")` }),
    py(`${TYPED}x = t.select(F.col("big").«cast»("int"))`, { fixed: null }),
    py(`${TYPED}x = t.select(F.col("n").cast("bigint"), F.col("n") / 2, F.split("s", "@")[0], F.col("m")["k"])`),
    py(`${TYPED}x = t.select(F.when(F.col("z") != 0, F.col("n") / F.col("z")))`),
    py(`${TYPED}x = t.where("z > 0").select(F.col("n") / F.col("z"))`),
    sql(`SELECT a / nullif(b, 0), sum(a) / count(*), try_cast(a AS INT) FROM t GROUP BY a, b`),
    sql(`SELECT * FROM t WHERE CAST(a AS INT) IS NULL`),
    sql(`SELECT a / b FROM t`, { sparkVersion: "4.0" }),
  ],
  MOVE,
);

ruleCases(
  "ansi-null-check",
  [
    py(`${TYPED}x = t.withColumn("k", F.col("s").«cast»("int")).fillna(0, ["k"])`, { message: "From Spark 4 on" }),
    py(`${TYPED}x = t.withColumn("k", F.col("s").«cast»("int")).dropna(subset=["k"])`),
    py(`${TYPED}x = t.select(F.coalesce(F.col("n") «/» F.col("z"), F.lit(0)))`),
    py(`x = events.withColumn("k", F.col("a").cast("int")).fillna(0, ["k"])`),
  ],
  MOVE,
);

ruleCases(
  "unsupported-on-connect",
  [
    py(`n = events.«rdd».count()`, { severity: "warning" }),
    py(`n = F.col("a").«_jc».toString()`),
    py(`from pyspark import SparkContext\nsc = «SparkContext»()\nsc.setLogLevel("WARN")`),
  ],
  CONNECT,
);
