import { py, ruleCases, scala } from "../../harness";

ruleCases("order-dependent-dedup", [
  py(`x = events.orderBy("ts").«dropDuplicates»(["id"])`),
  scala(`val x = events.sort($"ts").«groupBy»("id").agg(last("a"))`),
  py(`x = events.orderBy("ts").dropDuplicates()`),
  py(`x = events.orderBy("id").dropDuplicates(["id"])`),
  py(`x = events.orderBy("ts").groupBy("id").agg(F.sort_array(F.collect_list("a")))`),
  py(`x = events.dropDuplicates(["id"])`),
]);
