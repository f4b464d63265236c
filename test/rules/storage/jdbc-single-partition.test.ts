import { py, ruleCases, scala } from "../../harness";

ruleCases("jdbc-single-partition", [
  py(`x = spark.read.format("jdbc").option("dbtable", "t").«load»()`),
  py(`x = spark.read.format("jdbc").option("dbtable", "t").option("partitionColumn", "id").load()`),
  py(`x = spark.read.jdbc(url, "t", predicates=ps)`),
  scala(`val x = spark.read.jdbc(url, "t", "id", 0, 9, 4, props)`),
]);
