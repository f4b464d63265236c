import { py, ruleCases, scala } from "../../harness";

ruleCases("count-as-benchmark", [
  py(
    `import time
t = time.time()
events.«count»()
print(time.time() - t)`,
    {
      fixed: `import time
t = time.time()
events.write.format("noop").mode("overwrite").save()
print(time.time() - t)`,
    },
  ),
  scala(`val t = System.nanoTime
events.«count»()
println(System.nanoTime - t)`),
  py(`import time
t = time.time()
events.count()
events.write.parquet("p")
print(time.time() - t)`),
  py(`import time
t = time.time()
events.count()`),
]);
