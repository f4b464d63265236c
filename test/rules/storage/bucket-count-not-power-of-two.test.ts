import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("bucket-count-not-power-of-two", [
  py(`events.write.bucketBy(«100», "a").saveAsTable("t")`, {
    fixed: `events.write.bucketBy(128, "a").saveAsTable("t")`,
  }),
  py(`N = 10 * 2
events.write.bucketBy(numBuckets=«N», col="a").saveAsTable("t")`),
  py(`events.writeTo("t").partitionedBy(F.bucket(«12», "a")).create()`),
  scala(`val N = 48
events.write.bucketBy(«N», "a").saveAsTable("t")`),
  sql(`CREATE TABLE t (a INT) USING parquet CLUSTERED BY (a) INTO «10» BUCKETS`),
  py(`events.write.bucketBy(64, "a").saveAsTable("t")`),
  py(`events.write.bucketBy(1 << 5, "a").saveAsTable("t")`),
  py(`events.write.bucketBy(int(input()), "a").saveAsTable("t")`),
  py(`storage.bucket(12, "a")`),
  py(`def save(writer):
    writer.bucketBy(«10», "a").saveAsTable("t")`),
]);
