import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryProject } from "./memory-project";
import { mutate, mutation, oneOf, runs } from "./mutations";

const FILES = {
  "lib/__init__.py": "from .tables import Store, load\nfrom .names import *\n",
  "lib/names.py": 'EVENTS = "events"\nBUCKETS = 12\nSPARE = 3\n',
  "lib/tables.py": `from pyspark.sql import functions as F
from .names import EVENTS

LIMIT = 5

def spare(spark):
    return spark.table("spare").cache()

def load(spark):
    frame = spark.table(EVENTS)
    return frame.where(F.col("a") > LIMIT)

class Base:
    def few(self):
        return self.frame.limit(LIMIT)

class Store(Base):
    size = 3

    def __init__(self, frame):
        self.frame = frame.cache()

    def other(self):
        return self.frame.distinct()

    @property
    def all(self):
        return self.frame
`,
  "job.py": `from pyspark.sql import SparkSession
from lib import BUCKETS, Store, load
store = Store(load(SparkSession.builder.getOrCreate()))
store.few().collect()
store.all.write.bucketBy(BUCKETS, "id").saveAsTable("out")
`,
  "report.py": `from pyspark.sql import SparkSession
from lib import load, names
spark = SparkSession.builder.getOrCreate()
load(spark).toPandas()
spark.table(names.EVENTS).write.bucketBy(names.BUCKETS, "id").saveAsTable("out")
`,
};

test("an analysis stands for as long as the code that it has used does", async () => {
  const project = new MemoryProject();
  const counts = { kept: 0, redone: 0 };
  const libraries = Object.keys(FILES).filter((name) => name.startsWith("lib/"));
  const property = fc.asyncProperty(
    oneOf(["job.py", "report.py"]),
    oneOf(libraries),
    mutation,
    async (importer, edited, change) => {
      const before = await project.open(FILES).analyze(importer);
      const used = project.codeUsedBy(before);
      project.write(edited, mutate(FILES[edited], change));
      const stands = isDeepStrictEqual(project.codeUsedBy(before), used);
      counts[stands ? "kept" : "redone"]++;
      if (stands) expect(await project.analyze(importer)).toEqual(before);
    },
  );
  await fc.assert(property, runs(400));
  expect(Math.min(counts.kept, counts.redone)).toBeGreaterThan(40);
});
