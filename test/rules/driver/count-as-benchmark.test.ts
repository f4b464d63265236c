import { py, ruleCases, scala } from "../../harness";

ruleCases("count-as-benchmark", [
  py(`import time\nprint(time.time())\nevents.count()\nprint(time.time())`),
  py(`import time\nt = time.time()\na = events.cache() if x else users.cache()\na.count()\nprint(time.time() - t)`),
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
