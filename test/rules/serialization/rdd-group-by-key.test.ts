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
