import { ruleCases, scala } from "../../harness";

ruleCases("scala-udf", [
  scala(`val f = «udf»((x: Int) => x > 1)
events.filter(f($"a")).show()`),
  scala(`val f = udf((s: String) => Geo.lookup(s))
events.select(f($"a")).show()`),
]);
