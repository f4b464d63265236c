/** The programs whose fixes are run on real Spark, and compiled on each version of Scala. */
import { py, scala, sql } from "./cases";

const NEW_COLUMNS = `"f", "e", "d", "c", "b", "a", "z", "y", "w", "v", "q", "p", "o", "n", "m", "l", "j", "i", "h", "g"`;

/** Their fixes keep rows and schema. */
export const KEEPING = [
  py("unbounded-collect", "value = [t.collect()[:3], t.collect()[:0], t.collect()[:100], len(t.collect())]"),
  py("unbounded-collect", "value = t.collect()[0]"),
  scala("unbounded-collect", "val result = Seq((t.collect().length, t.collect().take(3).mkString))"),
  py("count-for-emptiness", `value = [t.count() > 0, t.filter("s IS NULL").count() == 0, not t.count() >= 1]`),
  scala("count-for-emptiness", `val result = Seq((t.count() > 0, t.filter("k > 9").count == 0))`),
  py(
    "python-udf",
    `big = F.udf(lambda k: k is not None and k > 1, "boolean")\nresult = t.select(big(F.col("k").cast("int")).alias("big"))`,
  ),
  scala("scala-udf", `val big = udf((k: Int) => k > 1)\nval result = t.select(big(col("k")).as("big"))`),
  py("discarded-sort", `result = t.orderBy("x").repartition(3)`),
  py("discarded-sort", `result = t.orderBy("s").groupBy("k").agg(F.sum("x"), F.count("s"))`),
  py("discarded-sort", `result = t.sort("x").join(u, "k", "left")`),
  scala("discarded-sort", `val result = t.orderBy("x").distinct()`),
  sql("discarded-sort", "SELECT k, sum(x) FROM (SELECT * FROM t ORDER BY s) GROUP BY k"),
  py("ineffective-broadcast", `result = F.broadcast(u).join(t, "k", "left")`),
  py("ineffective-broadcast", `result = t.join(u.hint("broadcast"), "k", "full")`),
  scala("ineffective-broadcast", `val result = broadcast(t).join(u, Seq("k"), "left_anti")`),
  sql("ineffective-broadcast", "SELECT /*+ BROADCAST(u) */ * FROM u LEFT JOIN t ON t.k = u.k"),
  py("missing-broadcast", `result = t.join(u, "k", "left")`),
  py("missing-broadcast", `result = u.join(t, u.k == t.k).select(u.label, t.x)`),
  scala("missing-broadcast", `val result = t.join(u, "k")`),
  py("redundant-repartition", `result = t.repartition(8).groupBy("k").count()`),
  scala("redundant-repartition", `val result = t.repartition(8).join(u, Seq("k"), "full")`),
  sql("redundant-repartition", "SELECT k, count(s) FROM (SELECT /*+ REPARTITION(8) */ * FROM t) GROUP BY k"),
  py("unsupported-skew-hint", `result = t.hint("skew", "k").join(u, "k")`),
  scala("unsupported-skew-hint", `val result = t.hint("skew", "k").join(u, "k")`),
  sql("unsupported-skew-hint", "SELECT /*+ SKEW('t') */ * FROM t JOIN u USING (k)"),
  py(
    "with-column-in-loop",
    `for c in t.columns:\n    t = t.withColumn(c, F.trim(F.col(c).cast("string")))\nresult = t`,
  ),
  py("with-column-in-loop", `for c in [${NEW_COLUMNS}]:\n    t = t.withColumn(c, F.lit(0))\nresult = t`),
  scala(
    "with-column-in-loop",
    `val result = t.columns.foldLeft(t)((df, c) => df.withColumn(c, col(c).cast("string")))`,
  ),
  scala("with-column-in-loop", `val result = Seq(${NEW_COLUMNS}).foldLeft(t)((df, c) => df.withColumn(c, lit(0)))`),
  py("cache-not-released", `kept = t.cache()\nkeys = kept.select("k")\nvalue = [kept.count(), keys.take(20)]`),
  scala(
    "cache-not-released",
    `val kept = t.cache()\nval counts = (kept.count(), kept.distinct().count())\nval result = Seq(counts)`,
  ),
  sql(
    "cache-not-released",
    "CACHE TABLE t;\nCREATE TABLE copied USING parquet AS SELECT * FROM t;\nSELECT * FROM copied;",
  ),
  py("cache-used-once", `kept = t.filter("x > 0").cache()\nvalue = kept.take(20)\nkept.unpersist()`),
  scala("cache-used-once", `val kept = t.filter("x > 0").persist()\nval n = kept.count()\nval result = Seq(n)`),
];

const NOOP = `.write.format("noop").mode("overwrite").save()`;

/** Their fixes are unsafe, and must run. */
export const CHANGING = [
  py("unbounded-collect", "for row in t.collect():\n    print(row)"),
  py("unbounded-collect", `first = t.orderBy("k").collect()[0]`),
  py("with-column-in-loop", `for i in range(20):\n    t = t.withColumn(f"x{i}", F.col("x") + i)\nresult = t`),
  py("column-as-boolean", `result = t.filter(F.col("k") > 1 & F.col("k") < 5)`),
  py("rdd-group-by-key", `t.rdd.map(lambda row: (row.s, 1)).groupByKey().mapValues(max).count()`),
  scala("unbounded-collect", "for (row <- t.collect()) println(row.size)"),
  scala("unbounded-collect", "t.rdd.collect().foreach(row => println(row.size))"),
  scala(
    "collect-to-filter",
    `val keys = u.select("k").collect().map(_.get(0))\nval result = t.filter(col("k").isin(keys: _*))`,
  ),
  scala(
    "count-as-benchmark",
    `val start = System.nanoTime()\nt.withColumn("y", col("x") * 2).count()\nprintln(System.nanoTime() - start)`,
  ),
  scala("rdd-group-by-key", `t.rdd.map(row => (row.getString(1), 1)).groupByKey().mapValues(_.sum).count()`),
  scala("global-sort", `t.orderBy("k")${NOOP}`),
  scala("shuffle-partitions-mis-sized", `t.repartition(col("k"))${NOOP}`),
  scala("bucket-count-not-power-of-two", `t.write.bucketBy(3, "k").saveAsTable("bucketed")`),
  scala("missing-date-partition", `t.select("k", "event_date").write.mode("append").saveAsTable("grown")`),
  scala(
    "overwrite-all-partitions",
    `t.filter("event_date = '2024-01-02'").write.mode("overwrite").partitionBy("event_date").parquet("out")`,
  ),
  scala("partitioned-write-small-files", `t.write.partitionBy("event_date").parquet("out")`),
  scala("recomputed-dataframe", `val totals = t.groupBy("k").sum("x")\nprintln(totals.count())\ntotals${NOOP}`),
  scala("null-comparison", `val result = t.filter(col("s") =!= null)`),
  scala("union-by-position", `val result = t.select("k", "x").union(t.select("x", "k"))`),
  sql("global-sort", "CREATE TABLE sorted USING parquet AS SELECT * FROM t ORDER BY k"),
  sql("bucket-count-not-power-of-two", "CREATE TABLE bucketed (k INT) USING parquet CLUSTERED BY (k) INTO 12 BUCKETS"),
  sql("missing-date-partition", "CREATE TABLE grown (k INT, event_date DATE) USING parquet"),
  sql("missing-date-partition", "CREATE TABLE grown USING parquet AS SELECT k, event_date FROM t"),
  sql("null-comparison", "SELECT * FROM t WHERE s = NULL OR k <> NULL"),
  sql("unknown-column", "SELECT lable FROM (SELECT k, label FROM u)"),
  sql("unknown-config", "SET spark.sql.shuffle.partition = 8"),
];
