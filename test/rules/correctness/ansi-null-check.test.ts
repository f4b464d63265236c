import { py, ruleCases, scala, sql } from "../../harness";

const TEST = `users.filter(F.col("a").cast("int").isNull())`;

ruleCases(
  "ansi-null-check",
  [
    py(TEST.replace("cast", "«cast»"), { severity: "warning", fixed: TEST.replace("cast", "try_cast") }),
    py(`users.withColumn("a", F.col("a").«cast»("int")).filter("a IS NOT NULL")`),
    py(`users.select(F.coalesce(F.«to_date»("a", "d/M/y"), F.to_date("a")))`),
    scala(`spark.conf.set("spark.sql.ansi.enabled", true)\nusers.select(isnull($"a".«cast»("date")))`, {
      sparkVersion: "3.5",
      fixed: `spark.conf.set("spark.sql.ansi.enabled", true)\nusers.select(isnull(expr("try_cast(a AS date)")))`,
    }),
    sql("SELECT * FROM users WHERE «cast»(a AS INT) IS NULL", {
      fixed: "SELECT * FROM users WHERE try_cast(a AS INT) IS NULL",
    }),
    sql("SELECT * FROM users WHERE a«::int» IS NULL", { fixed: null }),

    py(TEST, { sparkVersion: "3.5" }),
    py(TEST, { sparkVersion: undefined }),
    py(`spark.conf.set("spark.sql.ansi.enabled", "false")\n${TEST}`),
    py(TEST.replace("int", "string")),
    py(`users.select(F.col("a").cast("int"))`),
    py(`users.withColumn("n", F.length("a")).filter(F.col("n").cast("long").isNull())`),
    py(`users.filter(F.col("a").rlike("^[0-9]+$")).filter(F.col("a").cast("int").isNull())`),
    py(`users.select(F.coalesce(F.col("a").cast("int"), F.lit(0)))`),
    sql("SELECT * FROM users WHERE TRY_CAST(a AS INT) IS NULL"),
    sql("SELECT * FROM users WHERE a?::int IS NULL"),
  ],
  { sparkVersion: "4.0" },
);
