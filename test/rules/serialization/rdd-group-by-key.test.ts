import { py, ruleCases, scala } from "../../harness";

ruleCases("rdd-group-by-key", [
  py(`x = spark.sparkContext.textFile("p").«groupByKey»().mapValues(sum)`, {
    fixed: `x = spark.sparkContext.textFile("p").reduceByKey(lambda a, b: a + b)`,
  }),
  scala(`val x = spark.sparkContext.textFile("p").map((_, 1)).«groupByKey»().mapValues(_.max)`, {
    fixed: `val x = spark.sparkContext.textFile("p").map((_, 1)).reduceByKey(_ max _)`,
  }),
  py(`x = spark.sparkContext.textFile("p").groupByKey().mapValues(list)`),
  scala(`val x = events.groupByKey(_.getInt(0)).count()`),
]);

ruleCases(
  "rdd-group-by-key",
  [
    py(`x = events.rdd.«groupBy»(lambda r: r.a).mapValues(len)`, { fixed: null }),
    py(`x = events.rdd.«groupBy»(lambda r: r.a).map(lambda kv: (kv[0], sum(r.amount for r in kv[1])))`),
    scala(`val x = events.rdd.«groupBy»(_.getInt(0)).mapValues(_.size)`),
    scala(`val x = events.as[Sale].«groupByKey»(_.shop).mapGroups((shop, sales) => (shop, sales.map(_.amount).sum))`, {
      message: "reduceGroups()",
    }),
    scala(`val x = events.as[Sale].«groupByKey»(_.shop).mapGroups { case (shop, sales) => Total(shop, sales.size) }`),
  ],
  { severity: "warning" },
);

ruleCases("rdd-group-by-key", [
  py(`x = users.rdd.«groupBy»(lambda r: r.a).mapValues(len)`, { severity: "info" }),
  scala(`val x = events.as[Sale].groupByKey(_.shop).reduceGroups((a, b) => Sale(a.shop, a.amount max b.amount))`),
  scala(`val x = events.as[Sale].groupByKey(_.shop).mapGroups((k, all) => all.toSeq.sortBy(_.at).map(_.amount).sum)`),
  py(`import numpy as np\nx = events.rdd.groupBy(lambda r: r.a).mapValues(lambda v: (len(v), np.median(v)))`),
]);
