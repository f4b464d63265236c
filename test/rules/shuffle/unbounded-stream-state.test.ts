import { py, ruleCases } from "../../harness";

ruleCases("unbounded-stream-state", [
  py(`x = spark.readStream.table("e").«groupBy»(F.window("ts", "1 hour")).count()`),
  py(`x = spark.readStream.table("e").«join»(spark.readStream.table("f"), "id")`),
  py(`x = spark.readStream.table("e").join(users, "id")`),
  py(`x = spark.readStream.table("e").withWatermark("ts", "1 hour").dropDuplicates(["id"])`),
  py(`x = events.dropDuplicates(["id"])`),
]);
