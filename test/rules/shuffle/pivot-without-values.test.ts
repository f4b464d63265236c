import { py, ruleCases, scala } from "../../harness";

ruleCases("pivot-without-values", [
  scala(`val x = events.groupBy("a").«pivot»("b").count()`),
  py(`x = events.groupBy("a").pivot("b", values=vs).count()`),
  py(`x = events.limit(9).groupBy("a").pivot("b").count()`),
]);
